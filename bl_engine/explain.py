"""The sentences that say why there is no layout, or what a layout lacks.

A solver finds the cause, and takes its words from here. Each sentence names the objects, and says
what the user can do. Sites, ports and obstacles are given by their indices.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from . import rules
from .model import Obstacle, Port, Problem, Site


def name_of(items: Sequence[Site | Port | Obstacle], index: int) -> str:
    return items[index].name or f"#{index}"


def listed(names: Sequence[str], most: int = 8) -> str:
    """Join names as a sentence would, and only count those after the first `most`.

    >>> listed(["A", "B", "C"]), listed(["A", "B", "C"], most=1)
    ('A, B and C', 'A and 2 more')
    """
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def site_names(problem: Problem, sites: Iterable[int], most: int = 8) -> str:
    return listed([name_of(problem.sites, int(site)) for site in sites], most)


def left_out(problem: Problem, sites: Sequence[int], most_possible: bool = False) -> str:
    """Describe a partial layout, which has no leader for these sites."""
    count, claim = len(problem.sites), ", the most possible" if most_possible else ""
    return (
        f"Labelled {count - len(sites)} of {count} sites{claim}. "
        f"Left out: {site_names(problem, sites, count)}."
    )


def not_found(problem: Problem, sites: Iterable[int]) -> str:
    """Describe a search that ended with no leader for these sites, and with no proof."""
    return (
        "The search ended with no complete layout, and no proof that there is none. "
        f"It found no leader for {site_names(problem, sites)}. {remedies(problem)}"
    )


def always_meet(problem: Problem) -> str:
    """Describe a finished search, which found a conflict in every layout."""
    bends = "one bend" if problem.leaders == "po" else "two bends"
    shape = "" if rules.is_slanted(problem) else f" with at most {bends}"
    labels = " or two labels overlap" if any(site.label for site in problem.sites) else ""
    return (
        f"No layout exists: however the {len(problem.sites)} sites are joined to ports{shape}, "
        f"two leaders meet{labels}. {remedies(problem)}"
    )


def too_few_ports(labels: int, ports: int) -> str:
    sites = "There is 1 site" if labels == 1 else f"There are {labels} sites"
    usable = {0: "no usable port", 1: "only 1 usable port"}.get(ports, f"only {ports} usable ports")
    return f"{sites} but {usable}. Add {labels - ports} more, or allow a partial result."


def no_ports() -> str:
    return 'The problem has no ports. Add some, or set place="auto" to have them generated.'


def sides_too_short(missing: float) -> str:
    """Say by what length the sides are too short for the labels to stand next to each other."""
    rounded = float(f"{missing:.4g}")
    return (
        f"The labels do not fit: the sides with ports are {rounded:.12g} units "
        "too short in all. Enlarge the frame, use more sides, or set a smaller font."
    )


def ports_too_close(room: int, labels: int) -> str:
    return (
        f"The labels do not fit: the ports have room for only {room} of the {labels}. "
        "Move the ports apart, add more, or set a smaller font."
    )


def compete_for_ports(problem: Problem, sites: Sequence[int]) -> str:
    """Describe sites that between them can reach one port too few."""
    if not rules.has_separate_ports(problem):
        names = site_names(problem, sites)
        return f"There is too little room for the labels of {names}. {remedies(problem)}"
    ports = "1 port" if len(sites) == 2 else f"{len(sites) - 1} ports"
    return (
        f"Sites {site_names(problem, sites)} can reach only {ports} between them. "
        f"{remedies(problem)}"
    )


def held_to_no_port(problem: Problem, site: int) -> str:
    return (
        f"Site {name_of(problem.sites, site)} is held to a side with no free port. "
        "Add a port there, or release it."
    )


def stranded(
    problem: Problem,
    site: int,
    obstacles: Sequence[int] = (),
    sites: Sequence[int] = (),
    surrounded: bool = False,
) -> str:
    """Describe a site that has no leader at all, because these obstacles and sites bar its way.

    If it is `surrounded`, the first of the obstacles does that alone.
    """
    culprits = [f"obstacle {name_of(problem.obstacles, index)}" for index in obstacles]
    culprits += [f"site {name_of(problem.sites, index)}" for index in sites]
    if surrounded:
        cause = f"{culprits[0]} surrounds it"
    elif culprits:
        cause = f"the way is barred by {listed(culprits, 4)}"
    else:
        cause = "every way is blocked, or leaves no room for the label"
    if (port := problem.sites[site].port) is not None:
        goal = f"its pinned port {name_of(problem.ports, port)}"
    else:
        # A user who has marked no port may not know the word.
        goal = "a port" if rules.has_separate_ports(problem) else "a place for its label"
    ways_out = ["Move the site", *["unmark the obstacle"] * bool(problem.obstacles)]
    if problem.generates_ports and len(rules.sides_for(problem, problem.sites[site])) < 4:
        ways_out.append("allow more sides")
    return (
        f"Site {name_of(problem.sites, site)} cannot reach {goal}: {cause}. "
        f"{', or '.join([*ways_out, *_looser_rules(problem)])}."
    )


def pinned_label_unreached(problem: Problem, site: int, obstacles: Sequence[int] = ()) -> str:
    """Describe a pinned label that no leader gets to. It may lie on these obstacles."""
    names = listed([f"obstacle {name_of(problem.obstacles, index)}" for index in obstacles], 4)
    cause = f": it lies on {names}" if names else ""
    return (
        f"No leader reaches the pinned label of site {name_of(problem.sites, site)}{cause}. "
        "Drag the label clear of the site and of obstacles, or unpin it."
    )


def pins_in_the_way(problem: Problem, sites: Sequence[int]) -> str:
    return (
        "No layout was found, though one may exist: the leader to the pinned label of "
        f"{site_names(problem, sites)} is blocked, or crosses others. Drag the label nearer to "
        "its site and clear of obstacles, or unpin it."
    )


def fork_has_no_side(problem: Problem, sites: Sequence[int]) -> str:
    return (
        f"Sites {site_names(problem, sites)} share one label, but no side or port is open to all "
        "of them. Release one of them, or give each a label of its own."
    )


def fork_crosses(problem: Problem, sites: Sequence[int]) -> str:
    return (
        f"No layout was found, though one may exist: the fork to {site_names(problem, sites)} "
        "crosses other leaders. Give those sites a label each."
    )


def group_in_the_way(group: str, rivals: Sequence[str] = ()) -> str:
    """Describe a group that could not be placed. `rivals` name the groups and sites it crossed."""
    crossing = f" without crossing {listed(rivals)}" if rivals else ""
    return (
        f"No layout was found, though one may exist: the group {group!r} is in the way, as its "
        f"labels cannot stand together{crossing}. Take its outlying sites out of the group, or "
        "give it more room."
    )


def outside_within(problem: Problem, sites: Sequence[int]) -> str:
    return (
        "Leaders must stay inside the chosen area, but these sites lie outside it: "
        f"{site_names(problem, sites)}. Enlarge the area, or move the sites."
    )


def no_room_within(problem: Problem, sites: Sequence[int]) -> str:
    return (
        f"The chosen area has no room for the label of {site_names(problem, sites)}. "
        "Enlarge the area, or set a smaller font."
    )


def rejected(fault: str) -> str:
    """Describe a layout that a solver returned and the verifier refused."""
    return (
        f"A layout was found, but it failed the final check: {fault} This is a bug in Boundary "
        "Labeling; please report it. Moving that site a little may get round it."
    )


def sites_too_close(problem: Problem, sites: Sequence[int]) -> str:
    return (
        f"Sites {site_names(problem, sites)} stand too close together for their leaders "
        "to be told apart. Move them apart, or use thinner lines or smaller dots."
    )


def leaders_too_close(problem: Problem, sites: Sequence[int]) -> str:
    return (
        f"No room was found to keep the leaders of {site_names(problem, sites)} clear "
        "of other leaders and dots. Add room or ports, or use thinner lines or smaller dots."
    )


def gap_relaxed(problem: Problem, sites: Sequence[int]) -> str:
    return (
        f"The gap was relaxed near {site_names(problem, sites)}: another site "
        "or an obstacle stands closer than the gap."
    )


def port_at_corner(problem: Problem, port: int) -> str:
    name = name_of(problem.ports, port)
    return f"Port {name} is at a corner of the frame, where no leader can end."


def remedies(problem: Problem) -> str:
    """List what the user can change in this problem so that it may have a layout."""
    counted = rules.has_separate_ports(problem)
    ways_out = ["Add ports" if counted else "Add room", "move the sites", *_looser_rules(problem)]
    if any(site.port is not None or site.pinned for site in problem.sites):
        ways_out.append("unpin a site")
    if counted and any(site.label for site in problem.sites):
        ways_out.append("remove the ports so that they are placed for you")
    return f"{', '.join(ways_out)}, or allow a partial result."


def _looser_rules(problem: Problem) -> list[str]:
    changes = {
        "allow two-bend leaders": problem.leaders == "po",
        "allow bends": rules.is_slanted(problem),
        "narrow the gap": rules.hard_gap(problem) > 0,
        "enlarge the area that labels must stay inside": problem.within is not None,
    }
    return [change for change, helps in changes.items() if helps]

"""Exact answers by other means. Nothing here comes from the engine but its input types."""

import itertools

import numpy as np
import shapely
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from shapely import LineString, Point, Polygon


def shape_of(obstacle):
    area = Polygon()
    for ring in obstacle.rings:
        # The tests' nonzero rings all wind one way.
        join = shapely.union if obstacle.fill_rule == "nonzero" else shapely.symmetric_difference
        area = join(area, Polygon(ring))
    return shapely.union_all([area, *map(LineString, obstacle.lines)])


def route(problem, site, side, position, track=None):
    """The points of the leader from a site to a position on a side."""
    edge = getattr(problem.frame, side)
    normal, along = (site.x, site.y) if side in ("left", "right") else (site.y, site.x)
    track = normal if track is None or along == position else track
    points = [(normal, along), (track, along), (track, position), (edge, position)]
    points = [point for point, _ in itertools.groupby(points)]
    return tuple(p if side in ("left", "right") else p[::-1] for p in points)


def lattice(problem, axis, extra):
    """The lines through every site, port and obstacle vertex, and `extra` more in each gap."""
    frame = problem.frame
    low, high = (frame.left, frame.right) if axis == 0 else (frame.top, frame.bottom)
    lines = {low, high} | {(site.x, site.y)[axis] for site in problem.sites}
    for port in problem.ports:
        if (port.side in ("top", "bottom")) == (axis == 0):
            lines |= {port.position, port.position if port.end is None else port.end}
    for obstacle in problem.obstacles:
        lines |= {point[axis] for path in (*obstacle.rings, *obstacle.lines) for point in path}
    lines = sorted(line for line in lines if low <= line <= high)
    steps = [np.linspace(a, b, extra + 2)[1:] for a, b in zip(lines, lines[1:])]
    return [float(line) for line in np.concatenate(steps)[:-1]]


def routes(problem, extra=1):
    """Every (site, port, points) on the lattice, whether or not it is clear."""
    lines = [lattice(problem, axis, extra) for axis in (0, 1)]
    pinned = {site.port for site in problem.sites}
    found = set()
    for (i, site), (j, port) in itertools.product(
        enumerate(problem.sites), enumerate(problem.ports)
    ):
        if port.side not in site.sides or (
            site.port != j and (site.port is not None or j in pinned)
        ):
            continue
        axis = int(port.side in ("top", "bottom"))
        positions = [port.position]
        if port.end is not None:
            positions = [line for line in lines[1 - axis] if port.position <= line <= port.end]
        tracks = [None] if problem.leaders == "po" else lines[axis]
        for position, track in itertools.product(positions, tracks):
            found.add((i, j, route(problem, site, port.side, position, track)))
    return sorted(found)


def thick(geometry, gap):
    """Grown by a square, so that two shapes meet if they are closer than `gap` along both axes."""
    radius = gap / 2 - 1e-6
    if radius <= 0:
        return geometry
    corners = [(dx, dy) for dx in (-radius, radius) for dy in (-radius, radius)]
    pieces = [geometry]
    for part in shapely.get_parts(geometry):
        for path in shapely.get_rings(part) if part.geom_type == "Polygon" else [part]:
            points = list(path.coords)
            for a, b in zip(points, points[1:] or points):
                cloud = [(x + dx, y + dy) for x, y in (a, b) for dx, dy in corners]
                pieces.append(shapely.multipoints(cloud).convex_hull)
    return shapely.union_all(pieces)


def candidates(problem, extra=1):
    dots = [Point(site.x, site.y) for site in problem.sites]
    shapes = [shape_of(obstacle) for obstacle in problem.obstacles]
    walls = []
    for i, dot in enumerate(dots):
        others = dots[:i] + dots[i + 1 :] + [s for s in shapes if not s.intersects(dot)]
        walls.append(shapely.union_all([thick(other, 2 * problem.gap) for other in others]))
        shapely.prepare(walls[-1])
    return [c for c in routes(problem, extra) if not walls[c[0]].intersects(LineString(c[2]))]


def measure(points, minimize):
    return LineString(points).length if minimize == "length" else len(points) - 2


def brute_force(problem, extra=1, cost=None):
    """The least total cost by backtracking, or None if there is no layout."""
    cost = cost or (lambda points: measure(points, problem.minimize))
    options = [[] for _ in problem.sites]
    for site, port, points in candidates(problem, extra):
        shape, place = thick(LineString(points), problem.gap), problem.ports[port]
        if problem.sites[site].label:
            shape = shape.union(label_box(problem, problem.sites[site], place.side, place.position))
        options[site].append((cost(points), port, shape))
    best = np.inf

    def extend(rest, total):
        nonlocal best
        if not all(rest) or total + sum(own[0][0] for own in rest) >= best:
            return
        if not rest:
            best = total
            return
        first, *others = sorted(rest, key=len)
        for price, port, line in first:
            left = []
            for own in others:
                hits = shapely.intersects(line, [option[2] for option in own])
                left.append([o for o, hit in zip(own, hits) if not hit and o[1] != port])
            extend(left, total + price)

    extend([sorted(own, key=lambda option: option[0]) for own in options], 0)
    return None if best == np.inf else best


def integer_model(problem, extra=1, cost=None):
    """A variable for each candidate; at most one on each port and on each grid point."""
    cost = cost or (lambda points: measure(points, problem.minimize))
    found = candidates(problem, extra)
    xs, ys = (np.unique([p[axis] for c in found for p in c[2]]) for axis in (0, 1))
    n, m = len(problem.sites), len(problem.ports)
    rows = []
    for site, port, points in found:
        cells = [np.array([site, n + port])]
        for (x0, y0), (x1, y1) in zip(points, points[1:]):
            i0, i1 = np.searchsorted(xs, sorted((x0, x1)))
            j0, j1 = np.searchsorted(ys, sorted((y0, y1)))
            grid = np.arange(i0, i1 + 1)[:, None] * len(ys) + np.arange(j0, j1 + 1)
            cells.append(n + m + grid.ravel())
        rows.append(np.unique(np.concatenate(cells)))
    if not rows:
        return np.zeros(0), sparse.csr_array((n, 0))
    columns = np.repeat(np.arange(len(rows)), [len(r) for r in rows])
    entries = (
        np.ones(len(columns)),
        np.int32([np.concatenate(rows), columns]),
    )  # As scipy 1.11 needs.
    matrix = sparse.csr_array(entries, shape=(n + m + len(xs) * len(ys), len(rows)))
    useful = (np.diff(matrix.indptr) > 1) | (np.arange(matrix.shape[0]) < n)
    return np.array([cost(c[2]) for c in found], dtype=float), matrix[useful]


def highs(cost, matrix, required):
    """The model's optimum when its first `required` rows must be met, or None."""
    if len(cost) == 0:
        return None if required else 0.0
    lower = (np.arange(matrix.shape[0]) < required).astype(float)
    for presolve in (True, False):  # Its presolve fails on a few degenerate models.
        result = milp(
            cost,
            constraints=LinearConstraint(matrix, lower, 1),
            integrality=np.ones(len(cost)),
            bounds=Bounds(0, 1),
            options={"mip_rel_gap": 0, "presolve": presolve},
        )
        if result.status in (0, 2):
            return result.fun
    raise AssertionError(result.message)


def integer_program(problem, extra=1, cost=None):
    return highs(*integer_model(problem, extra, cost), len(problem.sites))


def most_labelled(problem):
    return round(-highs(*integer_model(problem, cost=lambda points: -1), 0))


def assert_valid(problem, solution):
    """Every rule of the model, checked on the solution's points."""
    frame, leaders = problem.frame, solution.leaders
    inside = shapely.box(frame.left, frame.top, frame.right, frame.bottom)
    labelled = [leader.site for leader in leaders]
    assert sorted([*labelled, *solution.unlabelled]) == list(range(len(problem.sites)))
    single = [leader.port for leader in leaders if not problem.ports[leader.port].shared]
    assert len(single) == len(set(single))
    dots = np.array([Point(site.x, site.y) for site in problem.sites])
    shapes = [shape_of(obstacle) for obstacle in problem.obstacles]
    lines = np.array([LineString(leader.points) for leader in leaders])
    gap = 0 if problem.soft_gap else problem.gap
    labels = []
    for leader, line in zip(leaders, lines):
        site, port = problem.sites[leader.site], problem.ports[leader.port]
        axis = int(port.side in ("top", "bottom"))
        position, track = leader.points[-1][1 - axis], leader.points[-2][axis]
        assert leader.points == route(problem, site, port.side, position, track)
        last = port.position if port.end is None else port.end
        assert port.position - 1e-3 <= position <= last + 1e-3
        assert site.port in (None, leader.port) and port.side in site.sides
        assert leader.bends <= (1 if problem.leaders == "po" else 2)
        assert all(inside.contains(Point(point)) for point in leader.points[:-1])
        dot = dots[leader.site]
        for others, anchors in ((dots, dots), (shapes, shapes), (lines, dots[labelled])):
            start = shapely.distance(dot, anchors)
            apart = shapely.distance(line, others)[start > 0]
            # Next to a site, the gap gives way to the room there is, along the axes.
            wanted = np.where(start < gap * 2**0.5, start / 2**0.5, gap)[start > 0]
            assert (apart > 0).all() and (apart >= np.minimum(wanted, gap) - 1e-3).all()
        for twin in lines[(shapely.distance(dot, dots[labelled]) == 0) & (lines != line)]:
            assert line.intersection(twin).equals(dot)
        if site.label:
            labels.append(label_box(problem, site, port.side, position))
    for k, box in enumerate(labels):
        assert not shapely.intersects(box, labels[k + 1 :] + shapes).any()


def label_box(problem, site, side, position):
    width, height = site.label
    upright = side in ("left", "right") or problem.turn_labels
    depth, half = (width, height / 2) if upright else (height, width / 2)
    near = getattr(problem.frame, side) - (depth if side in ("left", "top") else 0)
    box = (near, position - half, near + depth, position + half)
    box = box if side in ("left", "right") else (box[1], box[0], box[3], box[2])
    return shapely.box(*box).buffer(-1e-3)

// Routes pairs of points with libavoid. JSON in on standard input, and out on standard output.
import { readFileSync } from "node:fs";
import { AvoidLib } from "libavoid-js";

await AvoidLib.load();
const Avoid = AvoidLib.getInstance();
const { pairs, boxes, crossingPenalty } = JSON.parse(readFileSync(0, "utf8"));
const point = ([x, y]) => new Avoid.Point(x, y);

function route() {
  const start = performance.now();
  const router = new Avoid.Router(Avoid.OrthogonalRouting);
  router.setRoutingParameter(Avoid.crossingPenalty, crossingPenalty);
  for (const box of boxes) {
    new Avoid.ShapeRef(router, new Avoid.Rectangle(point(box), point(box.slice(2))));
  }
  const connectors = pairs.map(
    ([site, port]) =>
      new Avoid.ConnRef(router, new Avoid.ConnEnd(point(site)), new Avoid.ConnEnd(point(port))),
  );
  router.processTransaction();
  const seconds = (performance.now() - start) / 1000;
  const routes = connectors.map((connector) => {
    const line = connector.displayRoute();
    return Array.from({ length: line.size() }, (_, k) => [line.get_ps(k).x, line.get_ps(k).y]);
  });
  return { routes, seconds };
}

route(); // The first run pays for compiling the WebAssembly.
console.log(JSON.stringify(route()));

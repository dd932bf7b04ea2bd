// A recorded mesh from any side. It is drawn with a depth buffer of its own, so it needs no WebGL and no sorting.

const MOST_PIXELS = { still: 3.5e6, moving: 0.6e6 };
const LIFT = 1.5; // pixels by which a line comes towards the viewer, since it lies exactly on faces

// A turntable camera without perspective. `project` gives x and y on the canvas, and nearness in the same pixels.
function projector(extent, width, height, { azimuth, elevation, zoom, panX, panY }, margin) {
  const [sin, cos] = [Math.sin((azimuth * Math.PI) / 180), Math.cos((azimuth * Math.PI) / 180)];
  const [rise, level] = [Math.sin((elevation * Math.PI) / 180), Math.cos((elevation * Math.PI) / 180)];
  const basis = [
    [-sin, cos, 0],
    [cos * rise, sin * rise, -level],
    [cos * level, sin * level, rise],
  ];
  const span = (direction) => direction.reduce((sum, part, axis) => sum + Math.abs(part) * extent[axis], 0);
  const scale = zoom * Math.min((width - 3 * margin) / span(basis[0]), (height - 2 * margin) / span(basis[1]));
  const centre = [width / 2 + panX, height / 2 + panY, 0];
  return (x, y, z) =>
    basis.map(
      ([a, b, c], axis) =>
        centre[axis] + scale * (a * (x - extent[0] / 2) + b * (y - extent[1] / 2) + c * (z - extent[2] / 2)),
    );
}

class DepthBuffer {
  // `density` is the number of its pixels to one of the canvas's CSS pixels.
  constructor(width, height, density) {
    this.density = density;
    this.width = Math.max(1, Math.round(width * density));
    this.height = Math.max(1, Math.round(height * density));
    this.image = new ImageData(this.width, this.height);
    this.colours = new Uint32Array(this.image.data.buffer);
    this.nearness = new Float32Array(this.colours.length).fill(-Infinity);
    this.owners = new Int32Array(this.colours.length).fill(-1);
  }

  // Fills a flat convex polygon, if it faces the viewer. Within `rim` pixels of its sides it is darker.
  fill(corners, [red, green, blue], rim, owner) {
    const { width, colours, nearness, owners } = this;
    const [[x0, y0, z0], [x1, y1, z1], [x2, y2, z2]] = corners;
    const area = (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0);
    if (area > -1e-6) return;
    const perX = ((z1 - z0) * (y2 - y0) - (z2 - z0) * (y1 - y0)) / area;
    const perY = ((z2 - z0) * (x1 - x0) - (z1 - z0) * (x2 - x0)) / area;
    // A point lies a x + b y + c inside a side. A triangle repeats a corner, and that side is no limit.
    const sides = corners.map(([x, y], at) => {
      const [nextX, nextY] = corners[(at + 1) % 4];
      const length = Math.hypot(nextX - x, nextY - y);
      const [a, b] = [(nextY - y) / length, (x - nextX) / length];
      return length < 1e-9 ? { a: 0, b: 0, c: 1e9, length: 1e9 } : { a, b, c: -a * x - b * y, length };
    });
    const [p, q, r, s] = sides;
    const dimming = 0.68 * clamp((0.1 * Math.min(p.length, q.length)) / this.density, 0.35, 1);
    const heights = corners.map((corner) => corner[1]);
    const bottom = Math.min(Math.floor(Math.max(...heights)), this.height - 1);
    for (let y = Math.max(Math.ceil(Math.min(...heights)), 0); y <= bottom; y++) {
      let left = 0;
      let right = width - 1;
      for (const { a, b, c } of sides) {
        if (a > 1e-9) left = Math.max(left, Math.ceil((-b * y - c) / a - 1e-6));
        else if (a < -1e-9) right = Math.min(right, Math.floor((-b * y - c) / a + 1e-6));
      }
      for (let x = left; x <= right; x++) {
        const pixel = y * width + x;
        const near = z0 + perX * (x - x0) + perY * (y - y0);
        if (near <= nearness[pixel]) continue;
        const inside = Math.min(
          p.a * x + p.b * y + p.c,
          q.a * x + q.b * y + q.c,
          r.a * x + r.b * y + r.c,
          s.a * x + s.b * y + s.c,
        );
        const light = rim && inside < rim + 0.5 ? 1 - dimming * Math.min(rim + 0.5 - inside, 1) : 1;
        nearness[pixel] = near;
        owners[pixel] = owner;
        colours[pixel] = 0xff000000 | ((blue * light) << 16) | ((green * light) << 8) | (red * light);
      }
    }
  }

  // A line is a thin face that is turned to the viewer.
  stroke([[x0, y0, z0], [x1, y1, z1]], colour, width) {
    const half = Math.max(width * this.density, 1) / 2;
    const length = Math.hypot(x1 - x0, y1 - y0) || 1;
    const [x, y, lift] = [(half * (y1 - y0)) / length, (half * (x0 - x1)) / length, 2 * LIFT * half];
    const corners = [
      [x0 - x, y0 - y, z0 + lift],
      [x1 - x, y1 - y, z1 + lift],
      [x1 + x, y1 + y, z1 + lift],
      [x0 + x, y0 + y, z0 + lift],
    ];
    this.fill(corners, colour, 0, -1);
  }
}

function channels(colour) {
  const number = parseInt(colour.slice(1), 16);
  return [number >> 16, (number >> 8) & 255, number & 255];
}

// The points of a shape that is pinned to the world: each is x, y, z and an offset in tenths of a pixel.
// If the shape has a direction, its offsets are along and across that.
function pinnedPoints(shape, project) {
  let [cos, sin] = [1, 0];
  if (Array.isArray(shape[3])) {
    const [from, to] = [project(0, 0, 0), project(...shape[3])];
    const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
    [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  }
  const points = [];
  for (let at = FIRST_POINT; at < shape.length; at += 5) {
    const [x, y] = project(shape[at], shape[at + 1], shape[at + 2]);
    const [along, across] = [shape[at + 3] / 10, shape[at + 4] / 10];
    points.push(x + along * cos - across * sin, y + along * sin + across * cos);
  }
  return points;
}

// Like drawFlat. A layer holds a mesh, and then what is in front of it from each quarter of the compass.
function drawSolid({ context, width, height }, pictures, view, layers, camera, moving = false) {
  const small = width < 160; // a thumbnail, which has no room for words
  const project = projector(view.extent, width, height, camera, small ? 2 : 22);
  // Pixels finer than the screen's make the edges smooth.
  const density = Math.min(
    Math.max(devicePixelRatio, 2),
    Math.sqrt(MOST_PIXELS[moving ? "moving" : "still"] / (width * height)),
  );
  const buffer = new DepthBuffer(width, height, density);
  const weight = small ? 0.5 : 1;
  for (const shape of pictures.shapesOf(...layers.map((layer) => layer[0]))) {
    const style = pictures.styleOf(shape);
    const corners = [];
    for (let at = FIRST_POINT; at < shape.length; at += 3) {
      corners.push(project(shape[at], shape[at + 1], shape[at + 2]).map((part) => part * density));
    }
    if (shape[0] === "edge") buffer.stroke(corners, channels(style.stroke), style.width * weight);
    else buffer.fill(corners, channels(style.fill), style.stroke ? (density * weight) / 2 : 0, shape[3] ?? -1);
  }
  const image = element("canvas", { width: buffer.width, height: buffer.height });
  image.getContext("2d").putImageData(buffer.image, 0, 0);
  context.drawImage(image, 0, 0, width, height);

  const quarter = Math.floor((((camera.azimuth % 360) + 360) % 360) / 90);
  const front = pictures.shapesOf(...layers.map((layer) => layer[1 + quarter]));
  const shown = small ? front.filter((shape) => shape[0] === "polygon") : front;
  let shift = 0; // a plate that would be cut off at the side moves in, and its text, which comes next, with it
  const place = (shape) => {
    const points = pinnedPoints(shape, project);
    if (shape[0] === "rect" && camera.zoom === 1) shift = Math.max(-points[0], 0) + Math.min(width - points[2], 0);
    else if (shape[0] !== "text") shift = 0;
    return points.map((part, at) => (at % 2 ? part : part + shift));
  };
  pictures.draw(context, shown, place, 1, weight);
  const { owners } = buffer;
  return (x, y) => pictures.texts[owners[Math.floor(y * density) * buffer.width + Math.floor(x * density)]];
}

function drawView(canvas, pictures, view, layers, camera, moving) {
  if (!canvas.clientWidth || !canvas.clientHeight) return () => undefined;
  return (view.extent ? drawSolid : drawFlat)(prepared(canvas), pictures, view, layers, camera, moving);
}

// The width of a view's picture over its height.
function shapeOf(view) {
  return view.extent ? 1.2 : view.sizes[0][0] / view.sizes[0][1];
}

// The recorded pictures, and how their flat shapes are drawn. packviz/replay/pictures.py describes the format.

const FONT = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif";
const FIRST_POINT = 4; // a shape is [kind, style, overlay, detail, coordinates...]
const MOST_TEXT_ZOOM = 2;
const ALIGNS = { start: "left", middle: "center", end: "right" };

// What the viewer has chosen, which holds for every picture.
const look = { dark: false, hidden: new Set() };

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children); // a string becomes text, never markup
  return made;
}

function clamp(value, least, most) {
  return Math.max(least, Math.min(value, most));
}

class Pictures {
  constructor({ shapes, styles, texts, pictures }) {
    this.shapes = shapes;
    this.styles = styles;
    this.texts = texts;
    this.lists = [];
    for (const [earlier, ...runs] of pictures) {
      const list = [];
      for (let at = 0; at < runs.length; at += 2) {
        const start = runs[at];
        for (let n = 0; n < runs[at + 1]; n++) list.push(start < 0 ? this.lists[earlier][n - start - 1] : start + n);
      }
      this.lists.push(Int32Array.from(list));
    }
  }

  // The shapes of these pictures whose overlays are switched on, in drawing order.
  shapesOf(...numbers) {
    const lists = numbers.map((number) => Array.from(this.lists[number] ?? [], (shape) => this.shapes[shape]));
    return lists.flat().filter((shape) => !look.hidden.has(shape[2]));
  }

  styleOf(shape) {
    return this.styles[shape[1]][+look.dark];
  }

  // `place` gives a shape's points on the canvas. Text and circles grow by `zoom`, and lines by `weight`.
  draw(context, shapes, place, zoom, weight) {
    context.miterLimit = 1.5;
    for (const shape of shapes) {
      const [kind, , , detail] = shape;
      const style = this.styleOf(shape);
      if (kind === "text") drawText(context, this.texts[detail], place(shape), style, zoom);
      else drawOutline(context, kind, place(shape), detail * zoom, style, weight);
    }
  }
}

function drawText(context, text, [x, y], style, zoom) {
  const size = style.size * Math.min(zoom, MOST_TEXT_ZOOM);
  if (size < 4) return;
  context.save();
  context.translate(x, y);
  if (style.turned) context.rotate(-Math.PI / 2);
  context.font = `${style.bold ? "bold " : ""}${size}px ${FONT}`;
  context.textAlign = ALIGNS[style.align];
  context.fillStyle = style.fill;
  context.fillText(text, 0, 0.35 * size);
  context.restore();
}

function drawOutline(context, kind, points, radius, style, weight) {
  const [x, y, farX, farY] = points;
  context.beginPath();
  if (kind === "rect") context.rect(x, y, farX - x, farY - y);
  else if (kind === "circle") context.arc(x, y, radius, 0, 2 * Math.PI);
  else for (let at = 0; at < points.length; at += 2) context.lineTo(points[at], points[at + 1]);
  if (kind === "polygon") context.closePath();
  if (style.fill) {
    context.globalAlpha = style.opacity;
    context.fillStyle = style.fill;
    context.fill();
    context.globalAlpha = 1;
  }
  if (style.stroke) {
    context.strokeStyle = style.stroke;
    context.lineWidth = style.width * weight;
    context.lineCap = style.dashed ? "butt" : "square";
    context.setLineDash(style.dashed ? [5 * weight, 3 * weight] : []);
    context.stroke();
  }
}

// Clears a canvas, and gives it as many pixels as the screen has for it. The context then counts in CSS pixels.
function prepared(canvas, width = canvas.clientWidth, height = canvas.clientHeight) {
  canvas.width = Math.max(1, Math.round(width * devicePixelRatio));
  canvas.height = Math.max(1, Math.round(height * devicePixelRatio));
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  return { context, width, height };
}

// Draws the size of a flat view that suits the canvas. `layers` each hold a picture for every size.
// Returns a function that names the piece at a point.
function drawFlat({ context, width, height }, pictures, view, layers, { zoom, panX, panY }) {
  const scales = view.sizes.map(([across, down]) => zoom * Math.min(width / across, height / down));
  const misfits = scales.map((scale) => Math.abs(Math.log(scale / 1.15))); // text a little large reads better
  const size = misfits.indexOf(Math.min(...misfits));
  const scale = scales[size];
  const origin = [(width - view.sizes[size][0] * scale) / 2 + panX, (height - view.sizes[size][1] * scale) / 2 + panY];
  const place = (shape) => shape.slice(FIRST_POINT).map((tenths, at) => origin[at % 2] + (tenths / 10) * scale);
  const shapes = pictures.shapesOf(...layers.map((layer) => layer[size]));
  pictures.draw(context, shapes, place, scale, clamp(scale, 0.45, 1.3));
  return (x, y) => {
    const found = shapes.findLast((shape) => {
      if (shape[0] !== "rect" || shape[3] === null) return false;
      const [left, top, right, bottom] = place(shape);
      return left <= x && x <= right && top <= y && y <= bottom;
    });
    return found && pictures.texts[found[3]];
  };
}

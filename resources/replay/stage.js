// A pane's picture, and the pointer on it: turning, zooming and naming pieces. All the panes share one camera.

const MOST_ZOOM = 16;
const DEGREES_A_PIXEL = 0.45;
const TAP_PIXELS = 6; // a pointer that moves less has not dragged

class Camera {
  constructor([azimuth, elevation], changed) {
    this.home = { azimuth, elevation: clamp(elevation, 0, 90), zoom: 1, panX: 0, panY: 0 };
    this.changed = changed;
    Object.assign(this, this.home);
  }

  reset() {
    Object.assign(this, this.home);
    this.changed();
  }

  turn(across, up) {
    this.azimuth += across;
    this.elevation = clamp(this.elevation + up, 0, 90);
    this.changed();
  }

  // The point that holds still is given from the middle of the canvas.
  zoomBy(factor, x = 0, y = 0) {
    const zoom = clamp(this.zoom * factor, 1, MOST_ZOOM);
    this.panX = zoom > 1 ? x + ((this.panX - x) * zoom) / this.zoom : 0;
    this.panY = zoom > 1 ? y + ((this.panY - y) * zoom) / this.zoom : 0;
    this.zoom = zoom;
    this.changed();
  }

  // The picture cannot be pushed out of a canvas of this size.
  pan(across, down, width, height) {
    const reach = (this.zoom - 1) / 2;
    this.panX = clamp(this.panX + across, -reach * width, reach * width);
    this.panY = clamp(this.panY + down, -reach * height, reach * height);
    this.changed();
  }
}

class Stage {
  constructor(camera) {
    this.camera = camera;
    this.canvas = element("canvas");
    this.canvas.setAttribute("role", "img");
    this.tip = element("div", { className: "tip", hidden: true });
    this.fit = element("button", { className: "fit", onclick: () => camera.reset() }, "Whole picture");
    this.element = element("div", { className: "stage" }, this.canvas, this.tip, this.fit);
    this.pointers = new Map(); // those that are down, each with its place
    this.travelled = 0;
    this.pieceAt = () => undefined;
    Object.assign(this.canvas, {
      onpointerdown: (event) => this.press(event),
      onpointermove: (event) => this.move(event),
      onpointerup: (event) => this.release(event),
      onpointercancel: (event) => this.release(event),
      onpointerleave: (event) => void (this.tip.hidden ||= event.pointerType === "mouse"),
      ondblclick: () => camera.reset(),
    });
    this.canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    // Two fingers zoom the picture, although one may scroll the page.
    const keepPinch = (event) => event.touches.length > 1 && event.cancelable && event.preventDefault();
    this.canvas.addEventListener("touchmove", keepPinch, { passive: false });
  }

  draw(pictures, view, layers, moving) {
    this.isSolid = Boolean(view.extent);
    this.canvas.classList.toggle("draggable", this.isSolid || this.camera.zoom > 1);
    this.fit.hidden = this.camera.zoom === 1;
    this.pieceAt = drawView(this.canvas, pictures, view, layers, this.camera, moving);
  }

  press(event) {
    this.canvas.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    this.travelled = this.pointers.size > 1 ? Infinity : 0;
    this.tip.hidden = true;
  }

  move(event) {
    const [x, y] = [event.offsetX, event.offsetY];
    if (!this.pointers.has(event.pointerId)) return this.name(x, y);
    const [lastX, lastY] = this.pointers.get(event.pointerId);
    const other = [...this.pointers].find(([id]) => id !== event.pointerId)?.[1];
    const { clientWidth: width, clientHeight: height } = this.canvas;
    this.pointers.set(event.pointerId, [x, y]);
    this.travelled += Math.hypot(x - lastX, y - lastY);
    if (other) {
      const factor = Math.hypot(x - other[0], y - other[1]) / (Math.hypot(lastX - other[0], lastY - other[1]) || 1);
      this.camera.zoomBy(factor, (x + other[0] - width) / 2, (y + other[1] - height) / 2);
      this.camera.pan((x - lastX) / 2, (y - lastY) / 2, width, height);
    } else if (this.isSolid && !event.shiftKey) {
      this.camera.turn((lastX - x) * DEGREES_A_PIXEL, (y - lastY) * DEGREES_A_PIXEL);
    } else {
      this.camera.pan(x - lastX, y - lastY, width, height);
    }
  }

  release(event) {
    this.pointers.delete(event.pointerId);
    if (event.type === "pointerup" && this.travelled < TAP_PIXELS) this.name(event.offsetX, event.offsetY);
    else this.camera.changed(); // to be drawn finely again
  }

  // Where the wheel could scroll something, such as a notebook, it does that unless Ctrl is held.
  wheel(event) {
    const couldScroll = window.parent !== window || document.documentElement.scrollHeight > innerHeight;
    if (couldScroll && !event.ctrlKey) return;
    event.preventDefault();
    const { clientWidth: width, clientHeight: height } = this.canvas;
    this.camera.zoomBy(1.01 ** -clamp(event.deltaY, -25, 25), event.offsetX - width / 2, event.offsetY - height / 2);
  }

  name(x, y) {
    const { tip, canvas } = this;
    tip.textContent = this.pieceAt(x, y) ?? "";
    tip.hidden = !tip.textContent;
    tip.style.left = 0; // so that it is measured unwrapped
    tip.style.left = `${clamp(x - tip.offsetWidth / 2, 0, canvas.clientWidth - tip.offsetWidth)}px`;
    tip.style.top = `${y > tip.offsetHeight + 16 ? y - tip.offsetHeight - 16 : y + 24}px`;
  }
}

// Maps the field's metres, with y upwards, to a canvas's CSS pixels.
export class Camera {
  zoom = 1; // 1 shows everything
  width = 1;
  height = 1;

  // Fits the bounds to the area and the nodes of a frame. The user's pan and zoom are kept.
  frame(area, { x, y }) {
    const box = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
    for (const p of [...area.flat(), ...x.map((_, i) => ({ x: x[i], y: y[i] }))]) {
      [box.left, box.right] = [Math.min(box.left, p.x), Math.max(box.right, p.x)];
      [box.bottom, box.top] = [Math.min(box.bottom, p.y), Math.max(box.top, p.y)];
    }
    this.box = box;
    this.updateScale();
  }

  resize(width, height) {
    Object.assign(this, { width, height });
    this.updateScale();
  }

  // Works out the scale, in pixels per metre, and keeps the field in view.
  updateScale() {
    if (!this.box) return;
    const { left, right, bottom, top } = this.box;
    const [sides, above, below] = [24, 10, 30]; // margins; the scale bar is below
    const whole = Math.min((this.width - sides) / (right - left), (this.height - above - below) / (top - bottom));
    this.scale = Math.max(whole, 1e-9) * this.zoom;
    if (this.zoom === 1) [this.x, this.y] = [(left + right) / 2, (bottom + top) / 2 - (below - above) / 2 / this.scale];
    else [this.x, this.y] = [Math.min(Math.max(this.x, left), right), Math.min(Math.max(this.y, bottom), top)];
  }

  screenX = (x) => this.width / 2 + (x - this.x) * this.scale;
  screenY = (y) => this.height / 2 - (y - this.y) * this.scale;

  isVisible = (px, py, margin) => px > -margin && py > -margin && px < this.width + margin && py < this.height + margin;

  pan(dx, dy) {
    this.x -= dx / this.scale;
    this.y += dy / this.scale;
    this.updateScale();
  }

  // Zooms about a pixel, to at most 500 pixels per metre.
  zoomBy(factor, px = this.width / 2, py = this.height / 2) {
    const zoom = Math.max(this.zoom * Math.min(factor, 500 / this.scale), 1);
    const shift = (1 - this.zoom / zoom) / this.scale;
    this.x += (px - this.width / 2) * shift;
    this.y -= (py - this.height / 2) * shift;
    this.zoom = zoom;
    this.updateScale();
  }
}

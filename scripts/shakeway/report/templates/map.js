// Pans and zooms the map by changing its viewBox, which is in kilometres.
const map = document.getElementById("map");
const view = map.viewBox.baseVal;
const whole = map.getAttribute("viewBox");

function drawScale() {
  const pixelsPerKm = map.getScreenCTM().a;
  const power = 10 ** Math.floor(Math.log10(160 / pixelsPerKm));
  const km = [5, 2, 1].map((step) => step * power).find((each) => each * pixelsPerKm <= 160);
  const scale = document.getElementById("scale");
  scale.style.width = `${km * pixelsPerKm}px`;
  scale.textContent = `${Number(km.toPrecision(1))} km`;
}

function zoom(factor, about = { x: view.x + view.width / 2, y: view.y + view.height / 2 }) {
  if (view.width / factor < 0.05 || view.width / factor > 1e5) return;
  view.x = about.x - (about.x - view.x) / factor;
  view.y = about.y - (about.y - view.y) / factor;
  view.width /= factor;
  view.height /= factor;
  drawScale();
}

function pointOf(event) {
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
}

let held = null;
map.addEventListener("pointerdown", (event) => { held = pointOf(event); });
window.addEventListener("pointerup", () => { held = null; });
map.addEventListener("pointermove", (event) => {
  if (!held) return;
  const now = pointOf(event);
  view.x += held.x - now.x;
  view.y += held.y - now.y;
});
map.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(event.deltaY < 0 ? 1.3 : 1 / 1.3, pointOf(event));
}, { passive: false });
map.addEventListener("pointerover", (event) => {
  if (event.target.matches(".bridge")) {
    document.getElementById("picked").textContent = event.target.textContent;
  }
});
document.getElementById("closer").addEventListener("click", () => zoom(2));
document.getElementById("farther").addEventListener("click", () => zoom(0.5));
document.getElementById("whole").addEventListener("click", () => {
  map.setAttribute("viewBox", whole);
  drawScale();
});
window.addEventListener("resize", drawScale);
drawScale();

// Shows the markup that markup.py makes. A stack or a legend entry under the pointer is picked out in every view.
const TIP_OFFSET = 14;

export default function ({ data, parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".trucks");
  if (root.markup !== data) {
    const scrolled = root.querySelector(".fleet")?.scrollLeft ?? 0;
    root.innerHTML = root.markup = data;
    keepChosenInSight(root.querySelector(".fleet"), scrolled);
    if (root.querySelector("[data-needs-webgl]") && !hasWebGL()) setTriggerValue("no_webgl", true);
  }

  root.onpointermove = root.onpointerdown = (event) => {
    const stack = event.target.closest("[data-stack]")?.dataset.stack;
    const goods = event.target.closest(".legend [data-goods]")?.dataset.goods;
    pickOut(root, stack, goods);
    const tip = root.querySelector(".tip:not([hidden])");
    if (tip) placeTip(tip, root.getBoundingClientRect(), event);
  };
  root.onpointerleave = (event) => event.pointerType === "touch" || pickOut(root);
  root.onclick = (event) => {
    const button = event.target.closest("[data-place]");
    if (button) setTriggerValue("picked", Number(button.dataset.place));
  };
}

function hasWebGL() {
  const context = document.createElement("canvas").getContext("webgl");
  context?.getExtension("WEBGL_lose_context")?.loseContext(); // a page may hold only a few
  return context !== null;
}

function pickOut(root, stack, goods) {
  for (const tip of root.querySelectorAll(".tip")) tip.hidden = tip.dataset.tip !== stack;
  for (const one of root.querySelectorAll(".views [data-stack]")) {
    one.classList.toggle("picked", one.dataset.stack === stack);
    const holdsGoods = goods === undefined || one.querySelector(`[data-goods="${goods}"]`) || one.closest(".slanted");
    one.classList.toggle("faint", !holdsGoods);
  }
  // From the side, nearer stacks would hide the one that is picked.
  if (stack !== undefined) {
    for (const other of root.querySelectorAll(".side [data-stack]:not(.picked)")) other.classList.add("faint");
  }
}

function placeTip(tip, frame, { clientX, clientY }) {
  const below = clientY + TIP_OFFSET + tip.offsetHeight < window.innerHeight;
  tip.style.left = `${Math.max(0, Math.min(clientX - frame.left + TIP_OFFSET, frame.width - tip.offsetWidth))}px`;
  tip.style.top = `${clientY - frame.top + (below ? TIP_OFFSET : -TIP_OFFSET - tip.offsetHeight)}px`;
}

function keepChosenInSight(fleet, scrolled) {
  const chosen = fleet?.querySelector("[aria-pressed=true]");
  if (!chosen) return;
  const least = chosen.offsetLeft + chosen.offsetWidth - fleet.clientWidth;
  fleet.scrollLeft = Math.min(Math.max(scrolled, least), chosen.offsetLeft);
}

// Tells when the dashboard has finished drawing. A busy server can take seconds to start on a click, and the page
// looks idle meanwhile. So this follows the WebSocket: a run that was asked for must have begun and ended.
(() => {
  const RERUN_SCRIPT = 11; // a field of Streamlit's BackMsg
  const NEW_SESSION = 4, SCRIPT_FINISHED = 6; // fields of its ForwardMsg
  const FINISHED_EARLY_FOR_RERUN = 2;
  const LEAST_FRAMES = 3;
  let run = "ended", quietSince = 0, quietFrames = 0;

  // The top-level fields of a protobuf message: each one's value if it is a number, and else its length.
  function fieldsOf(data) {
    const bytes = ArrayBuffer.isView(data) ? data : new Uint8Array(data), fields = new Map();
    let at = 0;
    const number = () => {
      let value = 0;
      for (let weight = 1; ; weight *= 128) {
        value += (bytes[at] & 127) * weight;
        if (!(bytes[at++] & 128)) return value;
      }
    };
    while (at < bytes.length) {
      const tag = number(), value = number();
      fields.set(tag >> 3, value);
      if ((tag & 7) === 2) at += value;
    }
    return fields;
  }

  window.WebSocket = class extends WebSocket {
    constructor(...options) {
      super(...options);
      this.addEventListener("message", ({ data }) => {
        const fields = fieldsOf(data), outcome = fields.get(SCRIPT_FINISHED);
        if (fields.has(NEW_SESSION)) run = "begun";
        if (run === "begun" && outcome !== undefined && outcome !== FINISHED_EARLY_FOR_RERUN) run = "ended";
      });
    }
    send(data) {
      if (fieldsOf(data).has(RERUN_SCRIPT)) run = "asked";
      super.send(data);
    }
  };

  function isBusy() {
    if (!document.querySelector("h1")) return true;
    if (!document.getElementById("root")) return false; // the sign-in page
    const charts = [...document.querySelectorAll("[data-testid=stPlotlyChart]")];
    return run !== "ended"
      || document.querySelector("[data-testid=stApp]")?.dataset.testScriptState !== "notRunning"
      || document.querySelector("[data-stale=true], [data-testid=stSkeleton]")
      || charts.some((chart) => !chart.querySelector(".main-svg"));
  }

  window.startSettling = () => ([quietSince, quietFrames] = [performance.now(), 0]);
  // Some widgets send a change only after a pause, so quiet must last a while.
  window.hasSettled = (quietMs) => {
    if (isBusy()) window.startSettling();
    else requestAnimationFrame(() => quietFrames++);
    return quietFrames >= LEAST_FRAMES && performance.now() - quietSince > quietMs;
  };

  // With no graphics card, a spinner keeps a core busy.
  const still = new CSSStyleSheet();
  still.replaceSync(`*, ::before, ::after {
    animation-duration: 0s !important; animation-iteration-count: 1 !important; transition-duration: 0s !important;
  }`);
  document.adoptedStyleSheets.push(still);
})();

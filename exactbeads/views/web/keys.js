// The keys that work anywhere on the page.

/** `actions` has send(thread, whenSafe), undo() and toggle(). Without a thread, send uses the last one. */
export function listenForKeys(threads, actions) {
  // After a click, Space should send a bead, not press that button again.
  document.addEventListener("click", (event) => {
    if (event.detail > 0 && event.target.matches("button, [type=checkbox]")) event.target.blur();
  });
  // Some browsers would press a send button once more as Space comes up.
  document.addEventListener("keyup", (event) => {
    if (event.key === " " && event.target.dataset.thread) event.preventDefault();
  });
  document.addEventListener("keydown", (event) => {
    const { target } = event;
    const key = event.key.toLowerCase();
    if (event.ctrlKey || event.metaKey || event.altKey || target.matches("select, [type=number]")) return;
    if (key === " " && target.matches("button:not([data-thread]), [type=checkbox]")) return;
    const own = target.dataset.thread && Number(target.dataset.thread);
    const named = {
      " ": () => actions.send(own, false),
      s: () => actions.send(own, true),
      u: actions.undo,
      p: actions.toggle,
    };
    const action = /^\d$/.test(key) && key < threads ? () => actions.send(Number(key), false) : named[key];
    if (!action) return;
    event.preventDefault();
    if (!event.repeat || key === "s") action();
  });
}

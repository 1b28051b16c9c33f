/** Calls back after timers and I/O have run. Browsers have no `setImmediate`, and slow timers down. */
export function nextTurn(callback: () => void): void {
  if (typeof setImmediate === "function") return void setImmediate(callback);
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    callback();
  };
  port2.postMessage(null);
}

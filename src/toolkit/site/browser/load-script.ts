import { dataFileName, RECEIVER, type Kind, type SearchData } from "../search/files.js";
import type { Load } from "../search/searcher.js";

/** Loads the index's files, which lie beside `base`, by running them. */
export function scriptLoader(base: string): Load {
  const received = new Map<string, unknown>();
  const loads = new Map<string, Promise<unknown>>();
  Object.assign(window, { [RECEIVER]: (name: string, data: unknown) => received.set(name, data) });

  const run = (name: string): Promise<unknown> =>
    new Promise((resolve, reject) => {
      const script = document.createElement("script");
      script.src = new URL(name, base).href;
      script.onload = script.onerror = () => {
        script.remove();
        if (received.has(name)) return resolve(received.get(name));
        // The next query tries again.
        loads.delete(name);
        reject(new Error(`${script.src} could not be loaded`));
      };
      document.head.append(script);
    });

  return <K extends Kind>(kind: K, number: number) => {
    const name = dataFileName(kind, number);
    if (!loads.has(name)) loads.set(name, run(name));
    return loads.get(name) as Promise<SearchData[K]>;
  };
}

export function attempt<R>(action: () => R, onFault: () => void): R | undefined {
  try {
    return action();
  } catch {
    onFault();
    return undefined;
  }
}

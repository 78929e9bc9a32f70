/** The value under a key, made when it is first asked for. */
export function remembered<T>(known: Map<string, T>, key: string, make: () => NoInfer<T>): T {
  if (!known.has(key)) known.set(key, make());
  return known.get(key) as T;
}

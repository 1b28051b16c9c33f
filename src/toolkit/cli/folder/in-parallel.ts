// Running a task on each item of a list, several at a time.

/** Starts `task` on each item in order, with at most `limit` under way. */
export async function inParallel<Item>(
  items: readonly Item[],
  limit: number,
  task: (item: Item) => Promise<void>,
): Promise<void> {
  const waiting = items.values();
  const work = async (): Promise<void> => {
    for (const item of waiting) await task(item);
  };
  await Promise.all(Array.from({ length: Math.min(limit, items.length) }, work));
}

/** The same, but yields the results in order, and gets no further ahead than `limit`. */
export async function* inOrder<Item, Result>(
  items: readonly Item[],
  limit: number,
  task: (item: Item) => Promise<Result>,
): AsyncGenerator<[Item, Result], void> {
  const started = items.slice(0, limit).map((item) => task(item));
  for (const [at, item] of items.entries()) {
    const result = await started.shift()!;
    if (at + limit < items.length) started.push(task(items[at + limit]));
    yield [item, result];
  }
}

/** Remembers the latest answers of a pure function, for work that the files of an archive mostly have in common. */
export function remembering<T>(compute: (key: string) => T): (key?: string) => T {
  const answers = new Map<string, { value: T }>();
  return (key = "") => {
    let answer = answers.get(key);
    if (!answer) {
      if (answers.size >= 200) answers.clear();
      // A copy, because a piece of a document would keep all of it in memory.
      const own = structuredClone(key);
      answers.set(own, (answer = { value: compute(own) }));
    }
    return answer.value;
  };
}

/** Gives `<stem>0`, `<stem>1` and so on, passing over the names that are taken. */
export function freshNames(stem: string, taken: ReadonlySet<string>): () => string {
  let number = 0;
  return () => {
    while (taken.has(`${stem}${number}`)) number++;
    return `${stem}${number++}`;
  };
}

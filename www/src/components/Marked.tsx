/** A message from the solver. Where it ends in a formula with carets under a mistake, the mistake is marked. */
export function Marked({ text }: { text: string }) {
  const [, message, line, indent, carets] =
    /^(.*?)(?: \(at character \d+\))?\n {2}(.*)\n {2}( *)(\^+)$/.exec(text) ?? [];
  if (!carets) return <>{text}</>;
  const [characters, start, end] = [[...line], indent.length, indent.length + carets.length];
  return (
    <>
      {message}
      <code class="marked">
        {characters.slice(0, start).join("")}
        <mark>{characters.slice(start, end).join("") || " "}</mark>
        {characters.slice(end).join("")}
      </code>
    </>
  );
}

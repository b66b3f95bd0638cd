export default function Speed() {
  return (
    <div class="sheet">
      <h1>Speed</h1>
    </div>
  );
}

// Saves a plot as an image that says what it shows. `about` has the `subject` and the `stem` of the file's name.
function saveImage({ data, layout }, name, about, format) {
  const LINE_BREAK = "\x3cbr>"; // Streamlit drops a script that holds a tag
  const literal = (text) => text.replace(/[&<>$%]/g, (mark) => `&#${mark.charCodeAt(0)};`);
  const lines = about.subject.match(/\S.{0,115}(?=\s|$)|\S{1,116}/gu) ?? [];
  const room = 62 + 17 * lines.length; // the title, the subject, and a gap above the plot
  const title = {
    text: literal(name),
    subtitle: { text: lines.map(literal).join(LINE_BREAK), font: { size: 12, color: "#556070" } },
    font: { size: 15, weight: "bold", color: "#1d2530" },
    x: 0.01, xref: "container", xanchor: "left", y: 1, yref: "container", yanchor: "top", pad: { t: 22 },
  };
  const legendRoom = layout.showlegend === false ? 0 : 16;
  const margin = { ...layout.margin, t: (layout.margin?.t ?? 28) + room + legendRoom };
  const height = (layout.height ?? 400) + room + legendRoom;
  const words = name.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  const letters = [...words.join("-")];
  while (new Blob(letters).size > 30) letters.pop();
  const filename = `${about.stem}_${letters.join("")}`;
  const options = { format, filename, width: 800, height, scale: format === "png" ? 3 : 1 };
  return Plotly.downloadImage({ data, layout: { ...layout, title, margin, height } }, options);
}

// JavaScript's RegExp as an oracle. ../oracle.rs has the protocol.

/**
 * @param {string} line
 * @returns {string}
 */
function answer(line) {
  const [pattern, template, text] = line.split("\t");
  try {
    return text.replaceAll(";", "\n").replace(new RegExp(pattern, "gmu"), template).replaceAll("\n", ";");
  } catch {
    return "REJECTED";
  }
}

require("node:readline")
  .createInterface({ input: process.stdin })
  .on("line", (line) => console.log(answer(line)));

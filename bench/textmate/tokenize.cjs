// Tokenizes a file with vscode-textmate: node tokenize.cjs GRAMMARS SCOPE FILE
//
// It prints the milliseconds that tokenizing took, and then the scopes of each line in the form of
// `lariat highlight --format scopes`.

const fs = require("node:fs");
const path = require("node:path");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

/**
 * @param {string} folder
 * @returns {Promise<textmate.Registry>}
 */
async function registryOf(folder) {
  const grammars = new Map();
  for (const name of fs.readdirSync(folder).filter((name) => name.endsWith(".json"))) {
    const grammar = JSON.parse(fs.readFileSync(path.join(folder, name), "utf8"));
    grammars.set(grammar.scopeName, grammar);
  }
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  return new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async (scope) => grammars.get(scope) ?? null,
  });
}

/**
 * @param {string} line
 * @param {textmate.IToken[]} tokens
 * @returns {[number, string][]} Where each run of equal scopes ends, in bytes, and its scopes.
 */
function runsOf(line, tokens) {
  const runs = [];
  for (const token of tokens.filter((token) => token.startIndex < line.length)) {
    const scopes = token.scopes.join(" ");
    if (runs.at(-1)?.[1] === scopes) {
      runs.pop();
    }
    runs.push([Buffer.byteLength(line.slice(0, token.endIndex)), scopes]);
  }
  return runs;
}

/**
 * @param {string[]} words
 * @returns {Promise<void>}
 */
async function main([folder, scope, file]) {
  const grammar = await (await registryOf(folder)).loadGrammar(scope);
  const lines = fs.readFileSync(file, "utf8").replace(/\r?\n$/, "").split(/\r?\n/);

  // VS Code itself uses this form, which gives styles and builds no lists of scopes.
  const started = performance.now();
  lines.reduce((state, line) => grammar.tokenizeLine2(line, state).ruleStack, textmate.INITIAL);
  console.log(performance.now() - started);

  let state = textmate.INITIAL;
  for (const line of lines) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    console.log(JSON.stringify(runsOf(line, tokens)));
    state = ruleStack;
  }
}

main(process.argv.slice(2));

/** Parses the text of an M3 program. It shares nothing with the code that writes one. */

const TOKEN =
  /\s+|--.*|('[^']*'|-?\d+\.\d+|-?\d+L?|[A-Za-z]\w*|:=|\+=|[<>!]=|[-+*/=<>(){}[\],:;])/y;
const TYPES = ['byte', 'short', 'int', 'long', 'float', 'double', 'date', 'string'];

function tokensOf(text: string): string[] {
  const tokens = [];
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < text.length;) {
    const at = TOKEN.lastIndex;
    const match = TOKEN.exec(text);
    if (!match) throw new Error(`Not M3: ${text.slice(at, at + 30)}`);
    if (match[1]) tokens.push(match[1]);
  }
  return tokens;
}

export function parseM3(text: string) {
  const tokens = tokensOf(text);
  let at = 0;
  const fail = (wanted) => {
    throw new Error(`Expected ${wanted} at: ${tokens.slice(at, at + 8).join(' ')}`);
  };
  const take = (...words) =>
    words.every((word, i) => tokens[at + i] === word) && Boolean((at += words.length));
  const expect = (...words) => take(...words) || fail(words.join(' '));
  const matching = (pattern) => (pattern.test(tokens[at] ?? '') ? tokens[at++] : fail(pattern));
  const name = () => matching(/^[A-Za-z]/);
  const type = () => (TYPES.includes(tokens[at]) ? tokens[at++] : fail('a type'));
  const string = () => matching(/^'/).slice(1, -1);
  function listOf(item, close) {
    const items = [];
    while (!take(close)) {
      if (items.length) expect(',');
      items.push(item());
    }
    return items;
  }
  const closed = (value, close) => (expect(close), value);

  function mapHead(key = name) {
    const map = name();
    expect('(');
    const valueType = type();
    expect(')', '[', ']', '[');
    return { kind: 'map', name: map, type: valueType, keys: listOf(key, ']') };
  }

  function atom() {
    if (take('AggSum', '(', '[')) {
      const keys = closed(listOf(name, ']'), ',');
      return { kind: 'aggsum', keys, body: closed(sum(), ')') };
    }
    if (take('EXISTS', '(')) return { kind: 'exists', body: closed(sum(), ')') };
    if (take('DATE', '(')) return { kind: 'constant', value: closed(string(), ')') };
    if (take('[', '/', ':', 'double', ']', '(')) {
      return { kind: 'reciprocal', body: closed(sum(), ')') };
    }
    if (take('(')) return closed(sum(), ')');
    if (take('{')) {
      const [left, test] = [sum(), matching(/^(=|!=|[<>]=?)$/)];
      return { kind: 'compare', left, test, right: closed(sum(), '}') };
    }
    if (/^-?\d/.test(tokens[at])) return { kind: 'constant', value: parseFloat(tokens[at++]) };
    if (tokens[at][0] === "'") return { kind: 'constant', value: string() };
    if (tokens[at + 1] !== '(') return { kind: 'variable', name: name() };
    if (tokens[at + 3] === ')' && tokens[at + 4] === '[') return mapHead();
    return { kind: 'table', name: closed(name(), '('), keys: listOf(name, ')') };
  }

  const chain = (kind, symbol, operand) =>
    function rest() {
      const left = operand();
      return take(symbol) ? { kind, left, right: rest() } : left;
    };
  const sum = chain('add', '+', chain('multiply', '*', atom));

  function statements() {
    const found = [];
    for (expect('{'); !take('}'); expect(';')) {
      found.push({ target: mapHead(), replaces: matching(/^[+:]=$/) === ':=', value: sum() });
    }
    return found;
  }

  const program = { sources: [], maps: [], queries: [], triggers: [], ready: [] };
  while (take('CREATE')) {
    const stream = matching(/^(STREAM|TABLE)$/) === 'STREAM';
    const source = closed(name(), '(');
    const columns = listOf(() => ({ name: name(), type: type() }), ')');
    expect('FROM', 'FILE');
    const path = string();
    expect('LINE', 'DELIMITED', 'CSV');
    if (take('(')) listOf(() => [closed(name(), ':='), string()], ')');
    program.sources.push(closed({ name: source, stream, columns, path }, ';'));
  }
  while (take('DECLARE', 'MAP')) {
    const head = closed(
      mapHead(() => [closed(name(), ':'), type()][0]),
      ':=',
    );
    program.maps.push({ ...head, definition: closed(sum(), ';') });
  }
  while (take('DECLARE', 'QUERY')) {
    program.queries.push({ name: closed(name(), ':='), value: closed(sum(), ';') });
  }
  while (take('ON')) {
    if (take('SYSTEM', 'READY')) program.ready = statements();
    else {
      const [sign, source] = [matching(/^[+-]$/), closed(name(), '(')];
      program.triggers.push({ sign, source, row: listOf(name, ')'), statements: statements() });
    }
  }
  if (at < tokens.length) fail('the end');
  return program;
}

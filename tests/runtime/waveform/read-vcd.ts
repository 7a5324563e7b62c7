/** Each variable's changes, by its full name. */
export function readVcd(text: string) {
  const [byCode, byName, scopes] = [new Map<string, string[]>(), new Map<string, string[]>(), [] as string[]];
  let time = '';
  for (const line of text.split('\n')) {
    const words = line.trim().split(/\s+/);
    if (words[0] === '$scope') scopes.push(words[2]);
    else if (words[0] === '$upscope') scopes.pop();
    else if (words[0] === '$var') {
      byCode.set(words[3], byCode.get(words[3]) ?? []);
      byName.set([...scopes, words[4]].join('.'), byCode.get(words[3])!);
    } else if (line[0] === '#') time = line.slice(1);
    else if (line[0] === 'b')
      byCode.get(words[1])!.push(`${time}:${/[xz]/.test(words[0]) ? words[0] : BigInt(`0${words[0]}`)}`);
    else if (line[0] === 's') byCode.get(words[1])!.push(`${time}:${words[0].slice(1)}`);
    else if (/^[01xz]/.test(line)) byCode.get(line.slice(1))!.push(`${time}:${line[0]}`);
  }
  return byName;
}

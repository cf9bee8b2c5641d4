const IDENTITY = 'hwflow,Simulated instrument,0,1.0';
const MOST_SETTINGS = 100;
const LONGEST_COMMAND = 4096;

/** A bench meter that takes SCPI commands with any line ending, and answers with a line. */
export class Instrument {
  private readonly settings = new Map<string, string>();
  private heard = '';

  /** Gives the answers to the commands that these bytes complete. */
  hear(bytes: Buffer): string[] {
    // A query's parameters, such as a range, are no command of their own.
    const text = (this.heard + bytes.toString('latin1')).replace(/\? [^\r\n]*/g, '?');
    const commands = text.split(/[\r\n]|(?<=\?)/);
    const rest = commands.at(-1)!.endsWith('?') ? '' : commands.pop()!;
    this.heard = rest.slice(-LONGEST_COMMAND);
    return commands.flatMap((command) => this.run(command.trim()) ?? []).map((line) => `${line}\n`);
  }

  private run(command: string): string | undefined {
    const [, word = '', value] = /^(\S*)(?:\s+(.*))?$/s.exec(command) ?? [];
    const name = word.toUpperCase();
    if (name === '') return undefined;
    if (name === '*IDN?') return IDENTITY;
    if (name === '*OPC?') return '1';
    if (name === '*RST') return void this.settings.clear();
    if (/^MEAS\S*\?$/.test(name)) return (5 + 0.02 * Math.sin(Date.now() / 10_000)).toFixed(4);
    if (value !== undefined && (this.settings.has(name) || this.settings.size < MOST_SETTINGS)) {
      return void this.settings.set(name, value);
    }
    const setting = name.endsWith('?') ? this.settings.get(name.slice(0, -1)) : undefined;
    return setting ?? 'ERROR: unknown command. Try *IDN? or MEAS:VOLT?';
  }
}

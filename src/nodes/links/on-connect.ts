import { isCodePage } from '../../core/code-pages';
import { invalid } from '../../core/errors';
import type { Step } from '../../transports/link/greeting';
import { encodePayload } from '../../transports/link/payload';
import type { LinkSettings } from '../../transports/link/settings';
import type { CommandPart, SecretName, TypedStep } from './on-connect-fields';

type Secrets = Partial<Record<SecretName, string>>;

/** Fills in the secrets. A replay has none, and sends the names that its recording holds. */
export function stepsOf(
  typed: readonly TypedStep[],
  settings: LinkSettings,
  secrets: Secrets | undefined,
): Step[] {
  const { encoding, timeout } = settings;
  const nameOf = (secret: SecretName) => Buffer.from(`{{${secret}}}`);
  function valueOf(secret: SecretName): Buffer {
    if (!secrets) return nameOf(secret);
    const value = secrets[secret];
    if (!value) {
      throw invalid(
        `onConnect sends {{${secret}}}, which is not set: fill it in under "More options"`,
      );
    }
    if (encoding !== 'latin1' && !isCodePage(encoding)) return Buffer.from(value);
    try {
      return encodePayload(value, { encoding, framing: 'none' });
    } catch {
      // The usual error would show a character of the secret.
      throw invalid(`{{${secret}}} holds a character that the code page ${encoding} lacks`);
    }
  }
  const isSecret = (part: CommandPart) => typeof part === 'object' && 'secret' in part;
  const command = (parts: CommandPart[], fill: (secret: SecretName) => Buffer) => {
    const bytesOf = (part: CommandPart) =>
      isSecret(part) ? fill(part.secret) : encodePayload(part, { encoding, framing: 'none' });
    return encodePayload(Buffer.concat(parts.map(bytesOf)), settings);
  };
  return typed.map((step) => {
    if ('wait' in step) return step;
    if ('expect' in step) return { expect: step.expect, timeout: step.timeout ?? timeout };
    return {
      send: command(step.send, valueOf),
      shown: command(step.send, nameOf),
      secrets: step.send
        .filter(isSecret)
        .map(({ secret }) => ({ value: valueOf(secret), name: nameOf(secret) })),
    };
  });
}

const assert = require('node:assert/strict');
const fc = require('fast-check');
const { decrypt, encrypt } = require('../../../src/core/ciphers/cipher');

const bytes = (hex) => Buffer.from(hex, 'hex');
const suite = (algorithm, mode, more) => ({
  ...{ algorithm, mode, padding: 'none', tagLength: 16 },
  ...more,
});
const SMALL = ['rc5', 'xtea', 'xxtea'];
const KEY = bytes('2b7e151628aed2a6abf7158809cf4f3c');
const COUNTING = '000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f';
const xor = (a, b) => Buffer.from(a.map((byte, at) => byte ^ b[at]));

describe('ciphers', () => {
  it('gives the answers of FIPS 197 for each AES key size', () => {
    for (const [length, expected] of [
      [16, '69c4e0d86a7b0430d8cdb78070b4c55a'],
      [24, 'dda97ca4864cdfe06eaf70a0ec0d7191'],
      [32, '8ea2b7ca516745bfeafc49904b496089'],
    ]) {
      const key = bytes(COUNTING).subarray(0, length);
      const sealed = encrypt(suite('aes', 'ecb'), key, bytes('00112233445566778899aabbccddeeff'));
      assert.deepEqual(sealed, { data: bytes(expected) });
    }
  });

  it('gives the answers of NIST SP 800-38A for CBC and CTR', () => {
    const plain = bytes('6bc1bee22e409f96e93d7e117393172a');
    for (const [mode, iv, expected] of [
      ['cbc', COUNTING.slice(0, 32), '7649abac8119b246cee98e9b12e9197d'],
      ['ctr', 'f0f1f2f3f4f5f6f7f8f9fafbfcfdfeff', '874d6191b620e3261bef6864990db6ce'],
    ]) {
      const { data } = encrypt(suite('aes', mode), KEY, plain, { iv: bytes(iv) });
      assert.deepEqual(data, bytes(expected));
    }
  });

  it('gives published answers for the small ciphers, in their usual word order', () => {
    const zeros = (algorithm) =>
      encrypt(suite(algorithm, 'ecb'), Buffer.alloc(16), Buffer.alloc(8)).data.toString('hex');
    assert.deepEqual(SMALL.map(zeros), [
      '21a5dbee154b8f6d',
      'dee9d4d8f7131ed9',
      'ab043705808c5d57',
    ]);
    const key = bytes('915f4619be41b2516355a50110a9ce91');
    const { data } = encrypt(suite('rc5', 'ecb'), key, bytes('21a5dbee154b8f6d'));
    assert.equal(data.toString('hex'), 'f7c013ac5b2b8952');
  });

  for (const algorithm of SMALL) {
    const block = (data, key = KEY, wordOrder = undefined) =>
      encrypt(suite(algorithm, 'ecb', { wordOrder }), key, data).data;
    const [first, second] = [bytes(COUNTING).subarray(0, 8), bytes(COUNTING).subarray(8, 16)];
    const plain = Buffer.concat([first, second]);

    it(`chains and counts ${algorithm} blocks as CBC and CTR define`, () => {
      const iv = bytes('ffffffffffffffff');
      const run = (mode) => encrypt(suite(algorithm, mode), KEY, plain, { iv }).data;
      const head = block(xor(first, iv));
      assert.deepEqual(run('cbc'), Buffer.concat([head, block(xor(second, head))]));
      assert.deepEqual(run('ctr'), xor(plain, Buffer.concat([block(iv), block(Buffer.alloc(8))])));
    });

    it(`applies the word order to the key and the data of ${algorithm}`, () => {
      const swap = (data) => Buffer.from(data).swap32();
      assert.deepEqual(block(plain, KEY, 'big'), swap(block(swap(plain), swap(KEY), 'little')));
    });
  }

  it('decrypts whatever it encrypted, and leaves its input alone', () => {
    const suites = ['aes', ...SMALL].flatMap((algorithm) =>
      ['ecb', 'cbc', 'ctr'].map((mode) => suite(algorithm, mode, { padding: 'pkcs7' })),
    );
    const anySuite = fc.constantFrom(...suites, suite('aes', 'gcm'));
    const property = fc.property(
      anySuite,
      fc.uint8Array({ maxLength: 40, size: 'max' }),
      (chosen, data) => {
        const plain = Buffer.from(data);
        assert.deepEqual(decrypt(chosen, KEY, encrypt(chosen, KEY, plain)), plain);
        assert.deepEqual(plain, Buffer.from(data));
      },
    );
    fc.assert(property, { numRuns: 1000 });
  });

  it('refuses wrong lengths, with the reason', () => {
    const refuses = (chosen, key, length, message, given) =>
      assert.throws(() => encrypt(chosen, key, Buffer.alloc(length), given), {
        code: 'INVALID',
        message,
      });
    refuses(suite('aes', 'ecb'), Buffer.alloc(15), 16, /16, 24 or 32 bytes, not 15/);
    refuses(suite('xtea', 'ecb'), Buffer.alloc(32), 8, /16 bytes, not 32/);
    refuses(suite('aes', 'cbc'), KEY, 17, /multiple of 16.*pkcs7/);
    refuses(suite('rc5', 'ecb'), KEY, 12, /multiple of 8/);
    refuses(suite('xxtea', 'ecb'), KEY, 4, /at least 8/);
    refuses(suite('aes', 'ctr'), KEY, 1, /IV of 16 bytes, not 8/, { iv: Buffer.alloc(8) });
    refuses(suite('xtea', 'gcm'), KEY, 8, /AES only/);
    refuses(suite('xtea', 'ctr'), KEY, 2 ** 18 + 1, /at most 262144 bytes/);
  });

  it('refuses bad padding', () => {
    for (const plain of ['', '0000000000000000', '0909090909090909', '0000000000000102']) {
      const sealed = encrypt(suite('xtea', 'ecb'), KEY, bytes(plain));
      const padded = suite('xtea', 'ecb', { padding: 'pkcs7' });
      assert.throws(() => decrypt(padded, KEY, sealed), { code: 'CORRUPT' });
    }
  });
});

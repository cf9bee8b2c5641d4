// What the simulated device of a link does.
import {
  choice,
  data,
  duration,
  parseArray,
  parseExactFields,
  parseObject,
  required,
  type Raw,
} from '../../core/fields';
import type { ScriptedReply } from '../../simulator/far-end';
import { simulatedChips } from '../shared/bus-fields';
import { bytes } from './bytes-fields';

const replyFields = {
  when: bytes('when'),
  reply: required(bytes('reply')),
  delay: duration('delay', 0),
};

function parseReplies(value: unknown, name: string): ScriptedReply[] {
  return parseArray(value, name).map((item) =>
    parseExactFields(replyFields, parseObject(item, 'A scripted reply'), 'A scripted reply'),
  );
}

const simulated = { when: { backend: ['simulated'] } };

/** For a form whose `backend` field, listed before these, offers `simulated`. */
export const farEndFields = {
  farEnd: choice(
    'The device',
    ['instrument', 'chip', 'modbus', 'firmata', 'printer', 'script', 'echo', 'silent'],
    'echo',
    {
      ...simulated,
      labels: {
        instrument: 'Is a meter that answers *IDN? and MEAS:VOLT?',
        chip: 'Is a sensor from the catalogue',
        modbus: 'Is a Modbus device',
        firmata: 'Is an Arduino Uno with Firmata',
        printer: 'Is a receipt printer, and sends back its paper as text',
        echo: 'Sends back what it gets',
        script: 'Replies by a script',
        silent: 'Only listens',
      },
    },
  ),
  chips: { ...simulatedChips, label: 'Simulated sensor', when: { farEnd: ['chip'] } },
  i2cChips: {
    ...simulatedChips,
    label: 'Chips on its I2C pins',
    default: [{ chip: 'bme280' }, { chip: 'sht31' }],
    when: { farEnd: ['firmata'] },
  },
  modbusDevice: choice('Modbus device', ['sdm120', 'sdm630', 'pzem-004t', 'memory'], 'sdm120', {
    when: { farEnd: ['modbus'] },
    labels: {
      sdm120: 'Eastron SDM120',
      sdm630: 'Eastron SDM630',
      'pzem-004t': 'PZEM-004T',
      memory: 'Plain registers and coils that keep what is written',
    },
    hint: 'There is one at every unit number, and it answers both Modbus RTU and Modbus TCP.',
  }),
  replies: data('Script', [], parseReplies, {
    when: { farEnd: ['script'] },
    hint: 'List the replies like this: [{"when": "*IDN?", "reply": "ACME,1\\n", "delay": 20}]. The device gives the first one whose "when" it has been sent.',
  }),
  unsolicited: bytes('It also sends', {
    when: { farEnd: ['instrument', 'printer', 'script', 'echo', 'silent'] },
    placeholder: 'nothing, or such as 21.5\\n',
  }),
  unsolicitedInterval: duration('Every', 1000, {
    min: 1,
    when: ({ unsolicited }: Raw) => unsolicited !== undefined,
  }),
};

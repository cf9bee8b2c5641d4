// Home Assistant's MQTT device discovery: one payload describes a device and all its entities.
import type { Control } from '../state/controls';
import { BINARY_CLASSES, EVENT_CLASSES, sensorClasses } from './device-classes';
import type { Entity, Source } from './incoming';
import { commandTopic, eventTopic, topicLevel } from './topics';

/** "dewPoint" becomes "Dew point", "accelerationX" "Acceleration X", and "gas_2" "Gas 2". */
function title(quantity: string): string {
  const words = quantity
    .replace(/(?<=[a-z\d])[A-Z][a-z]*/g, (word) => ` ${word[1] ? word.toLowerCase() : word}`)
    .replace(/(?<=[a-z])_(?=[a-z\d])/g, ' ');
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** An empty result leaves any entity but a text as it is, and a null makes it unknown. */
const templateOf = (name: string) => `{{ value_json.get(${JSON.stringify(name)}, "") }}`;

/** Home Assistant ignores a number outside its range, and would go on showing the one before. */
const templateWithin = (name: string, min: number, max: number) =>
  `{% set n = value_json.get(${JSON.stringify(name)}, "") %}` +
  `{{ None if n is number and not (${min} <= n <= ${max}) else n }}`;

/** How `templateOf` renders on and off. */
const onAndOff = ({ value }: Entity) =>
  typeof value === 'boolean' ? ['True', 'False'] : ['1', '0'];

function classAmong(known: readonly string[], { deviceClass = '' }: Entity) {
  return known.includes(deviceClass) && { device_class: deviceClass };
}

function readOnly(stateTopic: string, name: string, entity: Entity) {
  const { value, unit, kind, options } = entity;
  if (kind === 'event') {
    const own = { state_topic: eventTopic(stateTopic, name), event_types: options };
    return { platform: 'event', ...own, ...classAmong(EVENT_CLASSES, entity) };
  }
  const value_template = templateOf(name);
  if (typeof value === 'string') return { platform: 'sensor', value_template };
  if (typeof value === 'boolean' || kind === 'binary') {
    const [payload_on, payload_off] = onAndOff(entity);
    const own = { value_template, payload_on, payload_off };
    return { platform: 'binary_sensor', ...own, ...classAmong(BINARY_CLASSES, entity) };
  }
  const { deviceClass, stateClass } = sensorClasses(entity.deviceClass, unit, kind === 'total');
  return {
    platform: 'sensor',
    value_template,
    state_class: stateClass,
    ...(unit && { unit_of_measurement: unit }),
    ...(deviceClass && { device_class: deviceClass }),
  };
}

function controllable(stateTopic: string, name: string, entity: Entity, control: Control) {
  const command_topic = commandTopic(stateTopic, name);
  const common = { platform: control.kind, command_topic };
  const value_template = templateOf(name);
  switch (control.kind) {
    case 'button':
      return common;
    case 'switch': {
      const [state_on, state_off] = onAndOff(entity);
      return { ...common, value_template, state_on, state_off };
    }
    case 'number': {
      const { min, max, step } = control;
      const unit = entity.unit && { unit_of_measurement: entity.unit };
      return { ...common, value_template: templateWithin(name, min, max), min, max, step, ...unit };
    }
    case 'light':
      return {
        ...common,
        state_value_template: `{{ "ON" if value_json.get(${JSON.stringify(name)}) else "OFF" }}`,
        brightness_command_topic: command_topic,
        brightness_state_topic: stateTopic,
        brightness_value_template: value_template,
        brightness_scale: 100,
      };
  }
}

export interface Described {
  source: Source;
  lasting: boolean;
  entities: ReadonlyMap<string, Entity>;
  controls: ReadonlyMap<string, Control>;
}

export function discoveryPayload(
  { source, lasting, entities, controls }: Described,
  topics: { state: string; availability: string[] },
) {
  const components = [...new Set([...entities.keys(), ...controls.keys()])].map((name) => {
    const entity = entities.get(name) ?? { value: undefined, unit: '' };
    const control = controls.get(name);
    // An entity with no name takes that of its device: "Pump", and not "Pump State".
    const isWhole = lasting && entities.size === 1 && entities.has(name);
    const component = {
      name: isWhole ? null : title(name),
      unique_id: `${topics.state}/${topicLevel(name)}`,
      ...(control
        ? controllable(topics.state, name, entity, control)
        : readOnly(topics.state, name, entity)),
    };
    return [topicLevel(name), component] as const;
  });
  return {
    device: {
      identifiers: [topics.state],
      name: source.name,
      model: source.simulated ? `${source.model} (simulated)` : source.model,
      ...(source.manufacturer && { manufacturer: source.manufacturer }),
    },
    origin: { name: '@hwflow/node-red-hardware' },
    state_topic: topics.state,
    availability: topics.availability.map((topic) => ({ topic })),
    availability_mode: 'all',
    components: Object.fromEntries(components),
  };
}

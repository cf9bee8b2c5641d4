// Plays Home Assistant on a broker, by the rules in the source of its mqtt integration.
const mqtt = require('mqtt');
const { assertDiscovery } = require('./home-assistant');
const { until } = require('./wait');

/** SUBSCRIBE_COOLDOWN in client.py: an entity's topics are subscribed to this long after it is made. */
const SUBSCRIBE_COOLDOWN = 100;

/** The three forms of template that the package sends, rendered as Python does. */
function render(template, payload) {
  const values = JSON.parse(payload);
  const value = values[JSON.parse(/get\(("(?:[^"\\]|\\.)*")/.exec(template)[1])];
  if (template.startsWith('{{ "ON" if')) return value ? 'ON' : 'OFF';
  const [, min, max] = /not \((\S+) <= n <= (\S+)\)/.exec(template) ?? [];
  if (typeof value === 'number' && (value < Number(min) || value > Number(max))) return 'None';
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  return value === null ? 'None' : String(value ?? '');
}

function receive(entity, payload, retain) {
  const { config } = entity;
  if (config.platform === 'event') {
    const { event_type: type } = JSON.parse(payload);
    if (!retain && config.event_types.includes(type)) entity.events.push(type);
    return;
  }
  const text = render(config.value_template ?? config.state_value_template, payload);
  const [on, off] = [
    config.state_on ?? config.payload_on ?? 'ON',
    config.state_off ?? config.payload_off ?? 'OFF',
  ];
  if (config.platform === 'number' && (Number(text) < config.min || Number(text) > config.max))
    return;
  if (text === 'None') entity.value = 'unknown';
  else if (config.platform === 'sensor' && !config.state_class) entity.value = text;
  else if (['sensor', 'number'].includes(config.platform)) entity.value = text || entity.value;
  else if (text === on || text === off) entity.value = text === on ? 'on' : 'off';
  if (config.brightness_scale)
    entity.brightness = render(config.brightness_value_template, payload);
}

async function startHomeAssistant(port) {
  const client = await mqtt.connectAsync(`mqtt://127.0.0.1:${port}`, { reconnectPeriod: 50 });
  client.on('error', () => {});
  const entities = new Map();
  const latest = new Map();

  function discover(topic, payload) {
    assertDiscovery({ topic, payload });
    const { components, device, availability, state_topic } = payload;
    for (const [name, component] of Object.entries(components)) {
      const config = { state_topic, availability, ...component };
      const key = `${device.name}/${name}`;
      entities.set(
        key,
        Object.assign(entities.get(key) ?? { value: 'unknown', events: [] }, { config }),
      );
      const topics = [config.state_topic, ...availability.map((one) => one.topic)];
      setTimeout(() => client.subscribe(topics, () => {}), SUBSCRIBE_COOLDOWN);
    }
  }

  client.on('message', (topic, bytes, { retain }) => {
    const payload = String(bytes);
    latest.set(topic, payload);
    if (topic.endsWith('/config')) return payload && discover(topic, JSON.parse(payload));
    for (const entity of entities.values()) {
      const { state_topic, platform } = entity.config;
      if (state_topic === topic && platform !== 'button') receive(entity, payload, retain);
    }
  });
  await client.subscribeAsync('homeassistant/device/+/+/config');

  /** An entity is named as in "Pump/state". */
  function stateOf(name) {
    const entity = entities.get(name);
    const isOnline = ({ topic }) => latest.get(topic) === 'online';
    return entity && (entity.config.availability.every(isOnline) ? entity.value : 'unavailable');
  }
  const entity = (name) => until(() => entities.get(name), `the entity ${name}`);
  return {
    client,
    entity,
    stateOf,
    shows: (name, state) => until(() => stateOf(name) === state, `${name} to show ${state}`),
    command: async (name, payload, options) =>
      client.publishAsync((await entity(name)).config.command_topic, payload, {
        qos: 1,
        ...options,
      }),
    birth: () => client.publishAsync('homeassistant/status', 'online'),
    stop: () => client.endAsync(true),
  };
}

module.exports = { startHomeAssistant };

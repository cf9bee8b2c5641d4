import { adc101s021 } from './adc101s021';
import { ads1115 } from './ads1115';
import { firmataAnalog } from './firmata-analog';
import { hx711 } from './hx711';
import { ltc2309 } from './ltc2309';
import { mcp342x } from './mcp342x';
import { mcp3x0x } from './mcp3x0x';
import { nau7802 } from './nau7802';

export default [ltc2309, adc101s021, ads1115, mcp3x0x, mcp342x, hx711, nau7802, firmataAnalog];

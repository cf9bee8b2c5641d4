import { ina226, ina260, ina3221 } from './ina';
import { ina219 } from './ina219';
import { max1704x } from './max1704x';

export default [ina219, ina226, ina260, ina3221, ...max1704x];

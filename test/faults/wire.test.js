const { Counterpart } = require('../support/counterpart');
const { describeWireFaults } = require('../support/wire-scenarios');

for (const transport of ['rtu-tcp', 'tcp'])
  describeWireFaults(transport, () => Counterpart.onLoopback(transport));

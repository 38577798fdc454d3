// Sends the order in a file to the virtual vehicle of vda-5050-lib, through an MQTT broker on the
// loopback interface. Prints the nodes that it reached and the actions that it finished, or its error.

const fs = require("node:fs");
const net = require("node:net");
const broker = require("aedes")();
const {AgvController, MasterController, VirtualAgvAdapter} = require("vda-5050-lib");

async function drive({headerId, timestamp, version, manufacturer, serialNumber, ...order}) {
  const server = net.createServer(broker.handle);
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const link = {interfaceName: "test", vdaVersion: version,
                transport: {brokerUrl: `mqtt://127.0.0.1:${server.address().port}`}};
  const vehicle = {manufacturer, serialNumber};
  const [first] = order.nodes;
  const {mapId, x, y} = first.nodePosition;
  await new AgvController(vehicle, link, {agvAdapterType: VirtualAgvAdapter}, {
    initialPosition: {mapId, x, y, theta: 0, lastNodeId: first.nodeId},
    timeLapse: 1000, tickRate: 500,
  }).start();
  const master = new MasterController(link, {});
  await master.start();
  const nodes = [];
  const actions = new Set();
  return new Promise((done, failed) => master.assignOrder(vehicle, order, {
    onNodeTraversed: (node) => nodes.push(node.nodeId),
    onActionStateChanged: (state) => state.actionStatus === "FINISHED" && actions.add(state.actionId),
    onOrderProcessed: (error) => done({error, nodes, actions: actions.size}),
  }).catch(failed));
}

drive(JSON.parse(fs.readFileSync(process.argv[2], "utf8"))).then((result) => {
  process.stdout.write(JSON.stringify(result), () => process.exit(0));
});

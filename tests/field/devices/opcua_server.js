// An OPC UA server on node-opcua. A test steers it by JSON lines, [command, ...arguments], on its
// standard input, and reads each answer from a line that starts with "answer ".
const readline = require("node:readline");
const ua = require("node-opcua");

const nodes = new Map();
const writes = [];
let server, namespace, position;

function add(name, value) {
  const kind = { boolean: "Boolean", number: "UInt16", string: "String" }[typeof value];
  const isPosition = name.endsWith(".Position");
  const node = namespace.addVariable({
    organizedBy: server.engine.addressSpace.rootFolder.objects,
    browseName: name,
    nodeId: `s=${name}`,
    dataType: isPosition ? position : kind,
    minimumSamplingInterval: 0,
  });
  nodes.set(name, { node, dataType: isPosition ? "Int32" : kind });
}

const commands = {
  async create(options) {
    const manager = (name) =>
      new ua.OPCUACertificateManager({ rootFolder: `${options.folder}/${name}` });
    const certificates = manager("pki");
    await certificates.initialize();
    await certificates.trustCertificate(require("node:fs").readFileSync(options.client));
    server = new ua.OPCUAServer({
      port: options.port,
      host: "127.0.0.1",
      hostname: "127.0.0.1",
      serverInfo: { applicationUri: "urn:server" },
      certificateFile: options.certificate,
      privateKeyFile: options.key,
      serverCertificateManager: certificates,
      userCertificateManager: manager("users"),
      securityPolicies: [ua.SecurityPolicy.None, ua.SecurityPolicy.Basic256Sha256],
      userManager: { isValidUser: (user, password) => options.users[user] === password },
      maxConnectionsPerEndpoint: 100,
      serverCapabilities: {
        maxSessions: 100,
        operationLimits: { maxNodesPerRead: options.limit, maxMonitoredItemsPerCall: options.limit },
      },
    });
    await server.initialize();
    namespace = server.engine.addressSpace.registerNamespace("urn:depot");
    position = namespace.addEnumerationType({
      browseName: "PointPosition",
      enumeration: ["Left", "Right", "NoEndPosition", "UnintendedPosition"].map((text, index) => ({
        displayName: text,
        value: index + 1,
      })),
    });
    server.on("request", (request) => {
      for (const { nodeId, value } of request.nodesToWrite ?? []) {
        writes.push([nodeId.value, value.value.value]);
      }
      if (request.methodsToCall) writes.push(["call"]);
    });
  },
  listen: () => server.start(),
  // Each is [name, value, seconds since 1970 or null, status or null]. A new name makes a node.
  async set(changes) {
    for (const [name, value, time, status] of changes) {
      if (!nodes.has(name)) add(name, value);
      const { node, dataType } = nodes.get(name);
      const stamp = time ? new Date(1000 * time) : new Date();
      node.setValueFromSource({ dataType, value }, ua.StatusCodes[status ?? "Good"], stamp);
      await new Promise(setImmediate); // node-opcua samples a change in the next turn of its loop.
    }
  },
  get: (name) => nodes.get(name).node.readValue().value.value,
  writes: () => writes,
  forgetWrites: () => void writes.splice(0),
};

(async () => {
  for await (const line of readline.createInterface({ input: process.stdin })) {
    const [command, ...rest] = JSON.parse(line);
    console.log(`answer ${JSON.stringify((await commands[command](...rest)) ?? null)}`);
  }
  process.exit(0);
})();

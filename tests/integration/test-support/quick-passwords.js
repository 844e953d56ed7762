// Loaded into a server whose tests hash many passwords, to make that cheaper. The tests of signing in pay in full.
import crypto from "node:crypto";
import { syncBuiltinESMExports } from "node:module";

const { scrypt } = crypto;
crypto.scrypt = (password, salt, length, cost, done) => scrypt(password, salt, length, { ...cost, N: 2 ** 11 }, done);
syncBuiltinESMExports();

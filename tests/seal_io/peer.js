// A real SEAL, from the npm package node-seal, that follows a script on stdin.
// exchange_test.cpp describes the script; ../seal/peer.cpp does the same with an installed SEAL.
'use strict';
const fs = require('fs');

require('node-seal')().then((seal) => {
  const load = (object, file) => (object.loadArray(context, fs.readFileSync(file)), object);
  const save = (object, file) => fs.writeFileSync(file, object.saveArray(compression));

  const mode = process.argv[2];
  const seeded = mode.endsWith('seeded');
  const compression = seal.ComprModeType[seeded ? 'zstd' : mode];
  const parameters = seal.EncryptionParameters();
  parameters.loadArray(fs.readFileSync('our.parameters'));
  const context = seal.Context(parameters, true, seal.SecurityLevel.tc128);
  const real = parameters.scheme === seal.SchemeType.ckks;
  const encoder = real ? seal.CKKSEncoder(context) : seal.BatchEncoder(context);
  const evaluator = seal.Evaluator(context);

  const encode = (file) => {
    const words = fs.readFileSync(file, 'utf8').trim().split(/\s+/);
    return real ? encoder.encode(Float64Array.from(words, Number), 2 ** 40)
                : encoder.encode(BigInt64Array.from(words, BigInt));
  };
  const decode = (plain, file) =>
    fs.writeFileSync(file, (real ? encoder.decode(plain) : encoder.decodeBigInt(plain, true)).join('\n'));

  const commands = {
    keygen() {
      const keys = seal.KeyGenerator(context);
      const form = seeded ? 'Serializable' : '';
      save(parameters, 'their.parameters');
      save(keys.secretKey(), 'their.secret');
      save(keys['createPublicKey' + form](), 'their.public');
      save(keys['createRelinKeys' + form](), 'their.relin');
      save(keys['createGaloisKeys' + form](Int32Array.of(1)), 'their.galois');
    },
    encode: (values, out) => save(encode(values), out),
    decode: (plain, out) => decode(load(seal.PlainText(), plain), out),
    encrypt(owner, values, out) {
      const encryptor = seal.Encryptor(context, load(seal.PublicKey(), owner + '.public'),
                                       load(seal.SecretKey(), owner + '.secret'));
      save(seeded ? encryptor.encryptSymmetricSerializable(encode(values)) : encryptor.encrypt(encode(values)), out);
    },
    decrypt(owner, cipher, out) {
      const decryptor = seal.Decryptor(context, load(seal.SecretKey(), owner + '.secret'));
      decode(decryptor.decrypt(load(seal.CipherText(), cipher)), out);
    },
    compute(owner, cipher, out) {
      const square = evaluator.relinearize(evaluator.square(load(seal.CipherText(), cipher)),
                                           load(seal.RelinKeys(), owner + '.relin'));
      const lower = real ? evaluator.rescaleToNext(square) : evaluator.cipherModSwitchToNext(square);
      save(evaluator[real ? 'rotateVector' : 'rotateRows'](lower, 1, load(seal.GaloisKeys(), owner + '.galois')), out);
    },
  };
  for (const line of fs.readFileSync(0, 'utf8').trim().split('\n')) {
    const [name, ...words] = line.split(' ');
    commands[name](...words);
  }
}).catch((error) => {
  console.error(String(error));
  process.exit(1);
});

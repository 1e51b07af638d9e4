// A round of calls with one client: node node-clients.js memjs|memcached|redis|ioredis PORT
const { deepStrictEqual: same, ok } = require('node:assert');
const { promisify } = require('node:util');

const rounds = {
  async memjs(port) {
    const cache = require('memjs').Client.create(`127.0.0.1:${port}`);
    await cache.flush();
    same(await cache.set('tree', 'oak', { expires: 100 }), true);
    same(await cache.add('tree', 'elm', {}), false);
    same(await cache.replace('tree', 'ash', {}), true);
    same(await cache.append('tree', 'es'), true);
    same(String((await cache.get('tree')).value), 'ashes');
    same((await cache.increment('n', 1, { initial: 5 })).value, 5);
    same((await cache.decrement('n', 2, {})).value, 3);
    same(await cache.touch('tree', 100), true);
    same(await cache.delete('tree'), true);
    same((await cache.get('tree')).value, null);
    cache.close();
  },

  async memcached(port) {
    const cache = new (require('memcached'))(`127.0.0.1:${port}`);
    const call = (name, ...values) => promisify(cache[name]).call(cache, ...values);
    same((await call('version'))[0].major, '1');
    same(await call('set', 'tree', { name: 'oak' }, 100), true);
    same(await call('getMulti', ['tree', 'none']), { tree: { name: 'oak' } });
    ok((await call('stats'))[0].get_hits > 0);
    cache.end();
  },

  async redis(port) {
    const cache = await require('redis').createClient({ url: `redis://127.0.0.1:${port}` }).connect();
    await cache.flushDb();
    same(await cache.set('tree', 'oak', { expiration: { type: 'EX', value: 100 } }), 'OK');
    same(await cache.multi().incr('n').mGet(['tree', 'none']).exec(), [1, ['oak', null]]);
    await cache.hSet('hash', { a: '1' });
    same({ ...(await cache.hGetAll('hash')) }, { a: '1' });
    const keys = [];
    for await (const page of cache.scanIterator({ TYPE: 'string' })) keys.push(...page);
    same(keys.sort(), ['n', 'tree']);
    same(await cache.unlink(keys), 2);
    await cache.close();
  },

  async ioredis(port) {
    const cache = new (require('ioredis'))(port, '127.0.0.1');
    await cache.flushdb();
    same(await cache.set('tree', 'oak', 'EX', 100), 'OK');
    same(await cache.multi().incr('n').get('tree').exec(), [[null, 1], [null, 'oak']]);
    same(await cache.pipeline().persist('tree').ttl('tree').exec(), [[null, 1], [null, -1]]);
    same((await cache.scanStream({ match: 't*' }).toArray()).flat(), ['tree']);
    same(await cache.del('tree', 'none'), 1);
    await cache.quit();
  },
};

// A client that gets no answer waits for ever, and one whose connection ends may just exit.
process.exitCode = 1;
setTimeout(() => process.exit(), 60_000).unref();
rounds[process.argv[2]](Number(process.argv[3])).then(() => {
  process.exitCode = 0;
});

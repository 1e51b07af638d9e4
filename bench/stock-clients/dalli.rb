# A round of calls with Dalli, against the memcached server on the given port.
require 'dalli'
require_relative 'expect'

cache = Dalli::Client.new("127.0.0.1:#{ARGV[0]}")
cache.flush
cache.set('tree', { name: 'oak' }, 100)
expect({ name: 'oak' }, cache.get('tree'))
expect(false, cache.add('tree', 'elm'))
cache.cas('tree') { |tree| tree.merge(age: 3) }
cache.multi { %w[a b].each { |key| cache.set(key, key.upcase) } }
expect({ 'a' => 'A', 'b' => 'B', 'tree' => { name: 'oak', age: 3 } }, cache.get_multi('a', 'none', 'b', 'tree'))
expect(5, cache.incr('count', 1, 0, 5))
expect(3, cache.decr('count', 2))
expect(true, cache.touch('a', 100))
expect(true, cache.delete('a'))
expect('loaded', cache.fetch('a') { 'loaded' })
expect(true, cache.stats.values.first['get_hits'].to_i.positive?)

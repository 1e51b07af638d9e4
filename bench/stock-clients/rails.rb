# A round of calls with Rails' cache store, against the Redis server on the given port.
require 'logger'
require 'active_support'
require 'active_support/cache'
require 'active_support/core_ext/object'
require_relative 'expect'

cache = ActiveSupport::Cache.lookup_store(:redis_cache_store, url: "redis://127.0.0.1:#{ARGV[0]}")
cache.clear
expect([1, 2], cache.fetch('views/1', expires_in: 100) { [1, 2] })
expect([1, 2], cache.fetch('views/1') { raise 'the entry was not kept' })
expect(false, cache.write('views/1', 'other', unless_exist: true))
cache.write_multi({ 'views/2' => 'b', 'user' => 'u' })
expect({ 'views/2' => 'b', 'user' => 'u' }, cache.read_multi('views/2', 'none', 'user'))
expect(2, cache.increment('count', 2, expires_in: 100))
expect(1, cache.decrement('count'))
cache.delete_matched('views/*')
expect({ 'user' => 'u' }, cache.read_multi('views/1', 'views/2', 'user'))
cache.clear
expect(false, cache.exist?('user'))

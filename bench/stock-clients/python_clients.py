"""A round of calls with redis-py or Django's cache: python_clients.py redis-py|django PORT"""

import sys


def redis_py(port):
    import redis

    cache = redis.Redis("127.0.0.1", port)
    other = redis.Redis("127.0.0.1", port, db=1)
    assert cache.flushall()
    assert cache.set("tree", "oak", px=100_500) and other.set("tree", "elm")
    assert 90_000 < cache.pttl("tree") <= 100_500
    assert cache.set("tree", "ash", nx=True) is None
    assert cache.pipeline().incr("n").incr("n", 2).mget("tree", "none").execute() == [1, 3, [b"oak", None]]
    assert cache.hset("hash", mapping={"a": 1, "b": 2}) == 2
    assert cache.hgetall("hash") == {b"a": b"1", b"b": b"2"}
    assert sorted(cache.scan_iter()) == [b"hash", b"n", b"tree"]
    assert cache.flushdb() and cache.dbsize() == 0
    assert other.getdel("tree") == b"elm"
    assert cache.info()["role"] == "master"


def django(port):
    from django.conf import settings

    backend = "django.core.cache.backends.redis.RedisCache"
    settings.configure(CACHES={"default": {"BACKEND": backend, "LOCATION": f"redis://127.0.0.1:{port}"}})
    from django.core.cache import cache

    cache.clear()
    assert cache.get_or_set("tree", {"name": "oak"}) == {"name": "oak"}
    assert not cache.add("tree", "elm")
    cache.set_many({"a": 1, "b": [2]}, timeout=100)
    assert cache.incr("a", 4) == 5
    assert cache.get_many(["a", "b", "none"]) == {"a": 5, "b": [2]}
    assert cache.touch("a", None) and cache.touch("b", 0)
    assert cache.has_key("a") and not cache.has_key("b")
    assert cache.delete("a")
    cache.clear()
    assert cache.get("tree") is None


{"redis-py": redis_py, "django": django}[sys.argv[1]](int(sys.argv[2]))

"""Counts visits to pages in a Shoal fleet, with a stock memcached client: pip install pymemcache

    python3 visits.py [HOST:PORT]

The default address is right in a fleet pod, and in a pod with a sidecar.
"""

import sys

from pymemcache.client.base import Client

cache = Client(
    sys.argv[1] if len(sys.argv) > 1 else "localhost:11211",
    connect_timeout=2,
    timeout=15,
    default_noreply=False,
)


def visit(page):
    # A cache may lose a counter at any time, so it starts again when it is absent.
    key = f"visits:{page}"
    while cache.incr(key, 1) is None:
        cache.add(key, 0, expire=3600)


pages = ["home", "search", "home", "item", "home"]
for page in pages:
    visit(page)

# A batch goes whole to one node. Shoal learns which keys are read together, and keeps them there.
for key, count in sorted(cache.get_many({f"visits:{page}" for page in pages}).items()):
    print(key, int(count))

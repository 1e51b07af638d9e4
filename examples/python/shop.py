"""A web shop that caches its products in Shoal, with a stock memcached or Redis client.

    pip install flask waitress pymemcache redis
    python3 shop.py [--cache memcached://localhost:11211 | redis://localhost:6379] [--port 8080]

The default addresses are right in a fleet pod. Try /shops/3/pages/7.
"""

import argparse
import random
import threading
from urllib.parse import urlsplit

import flask
import pymemcache
import redis
import waitress

PRODUCTS_PER_SHOP = 100
PRODUCTS_PER_PAGE = 12

app = flask.Flask(__name__)
this_thread = threading.local()


def cache():
    """Returns this thread's own connection, because a request type belongs to a connection."""
    if not hasattr(this_thread, "cache"):
        url = app.config["CACHE"]
        if url.scheme == "redis":
            this_thread.cache = redis.Redis(url.hostname, url.port, single_connection_client=True)
        else:
            this_thread.cache = pymemcache.Client((url.hostname, url.port), no_delay=True)
    return this_thread.cache


@app.before_request
def name_request_type():
    """Tells Shoal which request the reads that follow belong to. This is all that plans need."""
    cache().set("shoal:request-type", flask.request.headers.get("x-shoal-request", "").encode())


def read_all(keys):
    if isinstance(cache(), redis.Redis):
        return dict(zip(keys, cache().mget(keys)))
    return cache().get_many(keys)


def load_product(key):
    """Stands for a database query."""
    return f"The description of {key}".encode()


@app.get("/shops/<int:shop>/pages/<int:page>")
def show_page(shop, page):
    products = random.Random(f"{shop}/{page}").sample(range(PRODUCTS_PER_SHOP), PRODUCTS_PER_PAGE)
    keys = [f"product:{shop}:{product}" for product in products]
    found = read_all(keys)
    for key in keys:
        if found.get(key) is None:
            found[key] = load_product(key)
            # The third argument of both clients is the lifetime in seconds.
            cache().set(key, found[key], 3600)
    return [found[key].decode() for key in keys]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="A web shop that caches its products in Shoal.")
    parser.add_argument("--cache", type=urlsplit, default="memcached://localhost:11211")
    parser.add_argument("--port", type=int, default=8080)
    arguments = parser.parse_args()
    app.config["CACHE"] = arguments.cache
    waitress.serve(app, host="127.0.0.1", port=arguments.port)

// A round of calls with go-redis, against the Redis server on the given port.
package main

import (
	"context"
	"log"
	"os"
	"reflect"
	"time"

	"github.com/redis/go-redis/v9"
)

func expect[T any](expected T, command interface{ Result() (T, error) }) {
	actual, err := command.Result()
	if err != nil || !reflect.DeepEqual(expected, actual) {
		log.Fatalf("%v: got %v in place of %v", command, actual, expected)
	}
}

func main() {
	ctx := context.Background()
	cache := redis.NewClient(&redis.Options{Addr: "127.0.0.1:" + os.Args[1]})
	expect("OK", cache.FlushDB(ctx))
	expect("OK", cache.Set(ctx, "tree", "oak", 100500*time.Millisecond))
	expect(false, cache.SetNX(ctx, "tree", "elm", time.Minute))
	batch := cache.TxPipeline()
	count := batch.IncrBy(ctx, "n", 2)
	values := batch.MGet(ctx, "tree", "none")
	if _, err := batch.Exec(ctx); err != nil {
		log.Fatal(err)
	}
	expect(int64(2), count)
	expect([]any{"oak", nil}, values)
	expect(int64(1), cache.HSet(ctx, "hash", "a", "1"))
	expect(map[string]string{"a": "1"}, cache.HGetAll(ctx, "hash"))
	expect([]string{"tree"}, cache.Keys(ctx, "t*"))
	expect(int64(2), cache.Del(ctx, "tree", "hash", "none"))
}

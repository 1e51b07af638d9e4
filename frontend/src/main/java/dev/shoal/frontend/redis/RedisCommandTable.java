package dev.shoal.frontend.redis;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.base.Ascii;
import io.grpc.StatusRuntimeException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The commands that are served, and the dispatch of a call to its command. */
final class RedisCommandTable {
  /** Which of a command's arguments are keys, in the terms of {@code COMMAND INFO}. */
  private enum KeyArguments {
    NONE(0, 0, 0),
    FIRST(1, 1, 1),
    ALL(1, -1, 1),
    EVERY_OTHER(1, -1, 2);

    private final int first;
    private final int last;
    private final int step;

    KeyArguments(int first, int last, int step) {
      this.first = first;
      this.last = last;
      this.step = step;
    }
  }

  private interface Handler {
    CompletableFuture<RedisReply> run(RedisCall call);
  }

  /**
   * {@code arity} is the number of words with the name, or the negative of the least such number.
   */
  private record Definition(
      String name, int arity, String flag, KeyArguments keys, Handler handler) {}

  private static final Map<String, Definition> BY_NAME = new LinkedHashMap<>();
  private static final int MAX_DESCRIBED_COMMANDS = 1000;
  private static final Set<String> NEVER_QUEUED = Set.of("multi", "exec", "discard", "reset");

  static {
    read("get", 2, KeyArguments.FIRST, StringCommands::get);
    read("mget", -2, KeyArguments.ALL, StringCommands::getAll);
    read("strlen", 2, KeyArguments.FIRST, StringCommands::length);
    read("getrange", 4, KeyArguments.FIRST, StringCommands::getRange);
    write("set", -3, KeyArguments.FIRST, StringSetCommand::set);
    write("setnx", 3, KeyArguments.FIRST, StringSetCommand::setIfAbsent);
    write(
        "setex", 4, KeyArguments.FIRST, call -> StringSetCommand.setExpiring(call, ExpiryUnit.EX));
    write(
        "psetex", 4, KeyArguments.FIRST, call -> StringSetCommand.setExpiring(call, ExpiryUnit.PX));
    write("getset", 3, KeyArguments.FIRST, StringSetCommand::getAndSet);
    write("mset", -3, KeyArguments.EVERY_OTHER, StringSetCommand::setAll);
    write("getdel", 2, KeyArguments.FIRST, StringCommands::getAndDelete);
    write("getex", -2, KeyArguments.FIRST, StringCommands::getAndExpire);
    write("delifeq", 3, KeyArguments.FIRST, StringCommands::deleteIfEqual);
    write("append", 3, KeyArguments.FIRST, StringCommands::append);
    write("setrange", 4, KeyArguments.FIRST, StringCommands::setRange);
    write("incr", 2, KeyArguments.FIRST, call -> StringCommands.add(call, 1));
    write("decr", 2, KeyArguments.FIRST, call -> StringCommands.add(call, -1));
    write("incrby", 3, KeyArguments.FIRST, call -> StringCommands.add(call, call.integer(2)));
    write("decrby", 3, KeyArguments.FIRST, StringCommands::subtract);
    write("incrbyfloat", 3, KeyArguments.FIRST, StringCommands::addFloat);
    read("hget", 3, KeyArguments.FIRST, HashCommands::get);
    read("hmget", -3, KeyArguments.FIRST, HashCommands::getSome);
    read("hgetall", 2, KeyArguments.FIRST, HashCommands::getAll);
    read("hexists", 3, KeyArguments.FIRST, HashCommands::exists);
    read("hstrlen", 3, KeyArguments.FIRST, HashCommands::valueLength);
    read(
        "hlen",
        2,
        KeyArguments.FIRST,
        call -> HashCommands.view(call, fields -> RedisReply.of(fields.size())));
    read(
        "hkeys",
        2,
        KeyArguments.FIRST,
        call -> HashCommands.view(call, fields -> RedisReply.strings(fields.keySet())));
    read(
        "hvals",
        2,
        KeyArguments.FIRST,
        call -> HashCommands.view(call, fields -> RedisReply.strings(fields.values())));
    read("hscan", -3, KeyArguments.FIRST, HashCommands::scan);
    write("hset", -4, KeyArguments.FIRST, HashCommands::set);
    write(
        "hmset",
        -4,
        KeyArguments.FIRST,
        call -> HashCommands.set(call).thenApply(added -> RedisReply.OK));
    write("hsetnx", 4, KeyArguments.FIRST, HashCommands::setIfAbsent);
    write("hdel", -3, KeyArguments.FIRST, HashCommands::delete);
    write("hincrby", 4, KeyArguments.FIRST, HashCommands::add);
    write("hincrbyfloat", 4, KeyArguments.FIRST, HashCommands::addFloat);
    write("del", -2, KeyArguments.ALL, KeyCommands::delete);
    write("unlink", -2, KeyArguments.ALL, KeyCommands::delete);
    read("exists", -2, KeyArguments.ALL, KeyCommands::exists);
    read("touch", -2, KeyArguments.ALL, KeyCommands::exists);
    read("type", 2, KeyArguments.FIRST, KeyCommands::type);
    read("ttl", 2, KeyArguments.FIRST, call -> KeyCommands.expiry(call, ExpiryUnit.EX));
    read("pttl", 2, KeyArguments.FIRST, call -> KeyCommands.expiry(call, ExpiryUnit.PX));
    read("expiretime", 2, KeyArguments.FIRST, call -> KeyCommands.expiry(call, ExpiryUnit.EXAT));
    read("pexpiretime", 2, KeyArguments.FIRST, call -> KeyCommands.expiry(call, ExpiryUnit.PXAT));
    write("expire", -3, KeyArguments.FIRST, call -> KeyCommands.expire(call, ExpiryUnit.EX));
    write("pexpire", -3, KeyArguments.FIRST, call -> KeyCommands.expire(call, ExpiryUnit.PX));
    write("expireat", -3, KeyArguments.FIRST, call -> KeyCommands.expire(call, ExpiryUnit.EXAT));
    write("pexpireat", -3, KeyArguments.FIRST, call -> KeyCommands.expire(call, ExpiryUnit.PXAT));
    write("persist", 2, KeyArguments.FIRST, KeyCommands::persist);
    read("scan", -2, KeyArguments.NONE, DatabaseCommands::scan);
    read("keys", 2, KeyArguments.NONE, DatabaseCommands::keys);
    read("dbsize", 1, KeyArguments.NONE, DatabaseCommands::size);
    write("flushdb", -1, KeyArguments.NONE, DatabaseCommands::flush);
    write("flushall", -1, KeyArguments.NONE, DatabaseCommands::flushAll);
    write("exec", 1, KeyArguments.NONE, call -> MultiBatch.execute(call, RedisCommandTable::run));
    local("multi", 1, MultiBatch::begin);
    local("discard", 1, MultiBatch::discard);
    local("unwatch", 1, call -> RedisReply.OK);
    local("ping", -1, ConnectionCommands::ping);
    local("echo", 2, call -> RedisReply.of(call.bytes(1)));
    local("select", 2, ConnectionCommands::select);
    local("hello", -1, ConnectionCommands::hello);
    local("auth", -2, ConnectionCommands::authenticate);
    local("client", -2, ConnectionCommands::client);
    local("reset", 1, ConnectionCommands::reset);
    local("info", -1, MonitoringCommands::info);
    local("config", -2, MonitoringCommands::config);
    local("time", 1, MonitoringCommands::time);
    local("command", -1, RedisCommandTable::describe);
  }

  private RedisCommandTable() {}

  /** Runs a call, or queues it inside a {@code MULTI}. A failure becomes an error reply. */
  static CompletableFuture<RedisReply> run(RedisCall call) {
    try {
      return start(call).exceptionally(RedisReply::failed);
    } catch (RedisException | StatusRuntimeException refusal) {
      return completedFuture(RedisReply.failed(refusal));
    }
  }

  private static CompletableFuture<RedisReply> start(RedisCall call) {
    Definition command = BY_NAME.get(call.name());
    MultiBatch batch = call.connection().batch;
    if (command == null
        || (command.arity() > 0
            ? call.size() != command.arity()
            : call.size() < -command.arity())) {
      if (batch != null) {
        batch.refuse();
      }
      throw command == null ? unknown(call) : RedisException.wrongArgumentCount(command.name());
    } else if (batch != null && !NEVER_QUEUED.contains(command.name())) {
      return completedFuture(batch.queue(call));
    }
    call.connection().server.counts.increment(RedisServerState.Counter.TOTAL_COMMANDS_PROCESSED);
    return command.handler().run(call);
  }

  private static RedisException unknown(RedisCall call) {
    return new RedisException(
        "ERR unknown command '"
            + call.quoted(0)
            + "'. Shoal is a cache of strings, counters and small hashes. It has no lists, sets, streams, publishing, WATCH or Lua");
  }

  private static RedisReply describe(RedisCall call) {
    String subcommand = call.size() == 1 ? "INFO" : call.keyword(1);
    if (subcommand.equals("DOCS")) {
      return RedisReply.pairs(Map.of());
    } else if (subcommand.equals("COUNT")) {
      return RedisReply.of(BY_NAME.size());
    } else if (!subcommand.equals("INFO") || call.size() > MAX_DESCRIBED_COMMANDS) {
      throw call.unknownSubcommand();
    }
    Stream<String> names =
        call.size() > 2
            ? IntStream.range(2, call.size()).mapToObj(i -> Ascii.toLowerCase(call.quoted(i)))
            : BY_NAME.keySet().stream();
    return new RedisReply.Sequence(names.map(name -> descriptionOf(BY_NAME.get(name))).toList());
  }

  /** The last four parts are the ACL categories, tips, key specifications and subcommands. */
  private static RedisReply descriptionOf(@Nullable Definition command) {
    if (command == null) {
      return RedisReply.NIL;
    }
    RedisReply none = RedisReply.sequence();
    return RedisReply.sequence(
        RedisReply.text(command.name()),
        RedisReply.of(command.arity()),
        RedisReply.sequence(new RedisReply.Simple(command.flag())),
        RedisReply.of(command.keys().first),
        RedisReply.of(command.keys().last),
        RedisReply.of(command.keys().step),
        none,
        none,
        none,
        none);
  }

  private static void read(String name, int arity, KeyArguments keys, Handler handler) {
    BY_NAME.put(name, new Definition(name, arity, "readonly", keys, handler));
  }

  private static void write(String name, int arity, KeyArguments keys, Handler handler) {
    BY_NAME.put(name, new Definition(name, arity, "write", keys, handler));
  }

  /** Adds a command that does not call the cache. */
  private static void local(String name, int arity, Function<RedisCall, RedisReply> handler) {
    BY_NAME.put(
        name,
        new Definition(
            name, arity, "fast", KeyArguments.NONE, call -> completedFuture(handler.apply(call))));
  }
}

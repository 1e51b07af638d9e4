package dev.shoal.frontend.redis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.protobuf.ByteString;
import java.util.LinkedHashMap;
import java.util.Map;

/** The commands with which clients set up and check a connection. */
final class ConnectionCommands {
  private static final int MAX_NAME_BYTES = 1024;

  private ConnectionCommands() {}

  static RedisReply ping(RedisCall call) {
    if (call.size() > 2) {
      throw RedisException.wrongArgumentCount(call.name());
    }
    return call.size() == 2 ? RedisReply.of(call.bytes(1)) : new RedisReply.Simple("PONG");
  }

  static RedisReply select(RedisCall call) {
    call.connection().database = RedisDatabase.numbered(call.integer(1));
    return RedisReply.OK;
  }

  static RedisReply reset(RedisCall call) {
    call.connection().reset();
    return new RedisReply.Simple("RESET");
  }

  /** Answers as a Redis does that has no password. */
  static RedisReply authenticate(RedisCall call) {
    if (call.size() == 2) {
      throw new RedisException(
          "ERR AUTH <password> called without any password configured. Shoal has no passwords: remove it from the client's settings");
    } else if (call.size() > 3) {
      throw RedisException.syntax();
    }
    checkUser(call, 1);
    return RedisReply.OK;
  }

  static RedisReply hello(RedisCall call) {
    RedisConnection connection = call.connection();
    long version = connection.resp3 ? 3 : 2;
    if (call.size() > 1) {
      version =
          RedisNumbers.parseInteger(
              call.bytes(1), "ERR Protocol version is not an integer or out of range");
    }
    if (version != 2 && version != 3) {
      throw new RedisException("NOPROTO unsupported protocol version");
    }
    ByteString name = connection.name;
    int next = 2;
    while (next < call.size()) {
      if (call.keyword(next).equals("AUTH") && next + 2 < call.size()) {
        checkUser(call, next + 1);
        next += 3;
      } else if (call.keyword(next).equals("SETNAME") && next + 1 < call.size()) {
        name = checkedName(call.bytes(next + 1));
        next += 2;
      } else {
        throw new RedisException("ERR Syntax error in HELLO option '" + call.quoted(next) + "'");
      }
    }
    connection.name = name;
    connection.resp3 = version == 3;
    Map<String, RedisReply> facts = new LinkedHashMap<>();
    facts.put("server", RedisReply.text("redis"));
    facts.put("version", RedisReply.text(RedisServerState.VERSION));
    facts.put("proto", RedisReply.of(version));
    facts.put("id", RedisReply.of(connection.id));
    facts.put("mode", RedisReply.text("standalone"));
    facts.put("role", RedisReply.text("master"));
    facts.put("modules", RedisReply.sequence());
    return RedisReply.pairs(facts);
  }

  static RedisReply client(RedisCall call) {
    RedisConnection connection = call.connection();
    return switch (call.keyword(1) + "/" + (call.size() - 2)) {
      case "ID/0" -> RedisReply.of(connection.id);
      case "GETNAME/0" ->
          connection.name.isEmpty() ? RedisReply.NIL : RedisReply.of(connection.name);
      case "SETNAME/1" -> {
        connection.name = checkedName(call.bytes(2));
        yield RedisReply.OK;
      }
      // Nothing lists the clients, so the name and the version of a library are not kept.
      case "SETINFO/2" -> RedisReply.OK;
      default -> throw call.unknownSubcommand();
    };
  }

  private static void checkUser(RedisCall call, int index) {
    if (!call.quoted(index).equals("default")) {
      throw new RedisException("WRONGPASS invalid username-password pair or user is disabled.");
    }
  }

  private static ByteString checkedName(ByteString name) {
    if (name.size() > MAX_NAME_BYTES) {
      throw new RedisException(
          "ERR a client name is over the limit of " + MAX_NAME_BYTES + " bytes");
    } else if (!name.toString(ISO_8859_1).chars().allMatch(it -> it >= '!' && it <= '~')) {
      throw new RedisException(
          "ERR Client names cannot contain spaces, newlines or special characters.");
    }
    return name;
  }
}

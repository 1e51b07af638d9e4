package dev.shoal.cli.trace;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.JsonEOFException;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.IOException;
import java.util.Locale;

/** Reads a trace with one JSON object for each request. */
final class JsonLinesParser {
  static final String EXAMPLE = "{\"request\":\"/item/7\",\"reads\":[\"item:7\"],\"writes\":[]}";

  private static final JsonFactory JSON = new JsonFactory();

  private final Trace trace;

  JsonLinesParser(Trace trace) {
    this.trace = trace;
  }

  void add(String line) throws IOException {
    try (JsonParser json = JSON.createParser(line)) {
      if (json.nextToken() != JsonToken.START_OBJECT) {
        throw new MalformedLineException(
            "it is not a JSON object. Write each line like " + EXAMPLE);
      }
      addRequest(json);
      if (json.nextToken() != null) {
        throw new MalformedLineException(
            "more follows the request. Put each request on a line of its own.");
      }
    } catch (JsonEOFException e) {
      throw new MalformedLineException(
          "the JSON stops short. Put each request, whole, on one line.");
    } catch (JsonProcessingException e) {
      String column = e.getLocation() == null ? "" : " at column " + e.getLocation().getColumnNr();
      throw new MalformedLineException(
          "it is not valid JSON" + column + ". Write each line like " + EXAMPLE);
    }
  }

  private void addRequest(JsonParser json) throws IOException {
    int type = NameInterner.UNKNOWN;
    IntArrayList reads = new IntArrayList();
    IntArrayList writes = new IntArrayList();
    boolean listsKeys = false;
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      String field = json.currentName().toLowerCase(Locale.ROOT);
      json.nextToken();
      switch (field) {
        case "request" -> {
          checkIsName(json, "\"request\"");
          type = trace.requestType(json.getText());
        }
        case "reads", "writes" -> {
          addKeys(json, field, field.equals("reads") ? reads : writes);
          listsKeys = true;
        }
        default -> json.skipChildren();
      }
    }
    if (type == NameInterner.UNKNOWN || !listsKeys) {
      String missing = type == NameInterner.UNKNOWN ? "request" : "reads";
      throw new MalformedLineException(
          "it has no \"" + missing + "\". Write each line like " + EXAMPLE);
    }
    trace.add(type, reads, writes);
  }

  private void addKeys(JsonParser json, String field, IntArrayList keys) throws IOException {
    if (json.currentToken() == JsonToken.VALUE_NULL) {
      return;
    }
    if (json.currentToken() != JsonToken.START_ARRAY) {
      throw new MalformedLineException(
          "\"" + field + "\" must be a list of keys, such as [\"item:7\"].");
    }
    while (json.nextToken() != JsonToken.END_ARRAY) {
      checkIsName(json, "a key");
      keys.add(trace.key(json.getTextCharacters(), json.getTextOffset(), json.getTextLength()));
    }
  }

  private static void checkIsName(JsonParser json, String what) throws IOException {
    JsonToken token = json.currentToken();
    if (token != JsonToken.VALUE_STRING && !token.isNumeric()) {
      throw new MalformedLineException(
          what
              + " must be a string or a number, not "
              + MalformedLineException.quote(json.getText())
              + ".");
    }
  }
}

package dev.shoal.runtime.logging;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import org.junit.jupiter.api.Test;

class JsonLogFormatTest {
  @Test
  void aRecordIsOneLineWhateverItHolds() {
    LogRecord record = new LogRecord(Level.SEVERE, "GET /\"\n{\"level\":\"INFO\"}");
    record.setThrown(new IllegalStateException("broken"));

    String line = new JsonLogFormat().format(record);

    assertThat(line).hasLineCount(1);
    JsonObject fields = JsonParser.parseString(line).getAsJsonObject();
    assertThat(fields.get("message").getAsString()).isEqualTo(record.getMessage());
    assertThat(fields.get("level").getAsString()).isEqualTo("ERROR");
    assertThat(fields.get("stackTrace").getAsString()).contains("broken", "\tat ");
  }
}

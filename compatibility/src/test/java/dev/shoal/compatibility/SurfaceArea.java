package dev.shoal.compatibility;

/** The areas that have a baseline, each with the advice that a break in it prints. */
enum SurfaceArea {
  JAVA_API(
      "java-api.jar",
      "the Java API",
      "Restore the old declaration, deprecate it if you like, and add the new one beside it."),
  SETTINGS(
      "settings.json",
      "the settings",
      "Keep the old name and default working, and give a new setting a default."),
  PROTOS(
      "protos.json",
      "the .proto files",
      "Restore the old declaration, and add a field, value or method with a new name and number."),
  CRDS(
      "crds.json",
      "the CRDs",
      "Restore the field in crds/, run 'make generate', and add an optional field instead."),
  CHART(
      "chart.json",
      "the chart's values",
      "Restore the value in values.yaml and values.schema.json, and add a new one instead."),
  FLAGS(
      "flags.json",
      "the command lines",
      "Keep the old name as an alias with its old default, and make a new flag optional."),
  METRICS(
      "metrics.json",
      "the metrics",
      "Keep the old metric with its type and labels, and add the new one beside it."),
  ROUTES("routes.json", "the HTTP routes", "Keep the old route, and add the new one beside it."),
  COMMAND_JSON(
      "command-json.json",
      "the command's JSON",
      "Keep the old key and its type. @JsonProperty keeps the key of a renamed record component.");

  private final String fileName;
  private final String title;
  private final String wayOut;

  SurfaceArea(String fileName, String title, String wayOut) {
    this.fileName = fileName;
    this.title = title;
    this.wayOut = wayOut;
  }

  String fileName() {
    return fileName;
  }

  String title() {
    return title;
  }

  String wayOut() {
    return wayOut;
  }
}

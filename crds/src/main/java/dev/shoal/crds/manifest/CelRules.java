package dev.shoal.crds.manifest;

import static dev.cel.common.CelFunctionDecl.newFunctionDeclaration;
import static dev.cel.common.CelOverloadDecl.newGlobalOverload;
import static dev.cel.common.CelOverloadDecl.newMemberOverload;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.cel.bundle.Cel;
import dev.cel.bundle.CelFactory;
import dev.cel.common.CelException;
import dev.cel.common.CelOptions;
import dev.cel.common.types.SimpleType;
import dev.cel.parser.CelStandardMacro;
import dev.cel.runtime.CelFunctionBinding;
import dev.cel.runtime.CelRuntime;
import io.fabric8.kubernetes.api.model.Quantity;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** Runs a schema's CEL rules, with as much of Kubernetes' quantity library as they use. */
final class CelRules {
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(DeserializationFeature.USE_LONG_FOR_INTS);
  private static final Pattern QUANTITY =
      Pattern.compile(
          "[+-]?([0-9]+(\\.[0-9]*)?|\\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]{1,3})?");

  private static final Cel CEL =
      CelFactory.standardCelBuilder()
          .setOptions(CelOptions.current().build())
          .setStandardMacros(CelStandardMacro.STANDARD_MACROS)
          .addVar("self", SimpleType.DYN)
          .addFunctionDeclarations(
              newFunctionDeclaration(
                  "isQuantity",
                  newGlobalOverload("isQuantity", SimpleType.BOOL, SimpleType.STRING)),
              newFunctionDeclaration(
                  "quantity", newGlobalOverload("quantity", SimpleType.DOUBLE, SimpleType.STRING)),
              newFunctionDeclaration(
                  "isLessThan",
                  newMemberOverload(
                      "isLessThan", SimpleType.BOOL, SimpleType.DOUBLE, SimpleType.DOUBLE)))
          .addFunctionBindings(
              CelFunctionBinding.from(
                  "isQuantity", String.class, text -> QUANTITY.matcher(text).matches()),
              CelFunctionBinding.from(
                  "quantity",
                  String.class,
                  text -> new Quantity(text).getNumericalAmount().doubleValue()),
              CelFunctionBinding.from("isLessThan", Double.class, Double.class, (a, b) -> a < b))
          .build();

  private static final Map<String, CelRuntime.Program> PROGRAMS = new ConcurrentHashMap<>();

  private CelRules() {}

  static List<String> check(JsonNode schema, String path, JsonNode value) {
    return schema
        .path("x-kubernetes-validations")
        .valueStream()
        .filter(rule -> !holds(rule.get("rule").asText(), value))
        .map(rule -> subject(path, value) + rule.get("message").asText())
        .toList();
  }

  private static String subject(String path, JsonNode value) {
    if (path.isEmpty()) {
      return "";
    }
    return path + ": Invalid value: " + (value.isValueNode() ? value + ": " : "");
  }

  private static CelRuntime.Program compile(String rule) {
    try {
      return CEL.createProgram(CEL.compile(rule).getAst());
    } catch (CelException e) {
      throw new IllegalStateException(
          "The built-in CRD has a rule that does not compile: " + rule, e);
    }
  }

  private static boolean holds(String rule, JsonNode value) {
    Object self =
        value.isNumber() ? (Object) value.asLong() : JSON.convertValue(value, Object.class);
    try {
      return PROGRAMS
          .computeIfAbsent(rule, CelRules::compile)
          .eval(Map.of("self", self))
          .equals(true);
    } catch (CelException e) {
      // The API server too refuses a value on which a rule fails to run.
      return false;
    }
  }
}

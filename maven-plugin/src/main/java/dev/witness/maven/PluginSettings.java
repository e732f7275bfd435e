package dev.witness.maven;

import dev.witness.WitnessException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.PluginParameterExpressionEvaluator;
import org.apache.maven.plugin.descriptor.MojoDescriptor;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.component.configurator.expression.ExpressionEvaluationException;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** Reads another plugin's settings. */
final class PluginSettings {
  private final Xpp3Dom configuration;
  private final PluginParameterExpressionEvaluator evaluator;

  PluginSettings(MavenSession session, MavenProject project, Xpp3Dom configuration) {
    this.configuration = configuration == null ? new Xpp3Dom("configuration") : configuration;
    MavenSession view = session.clone();
    view.setCurrentProject(project);
    evaluator =
        new PluginParameterExpressionEvaluator(view, new MojoExecution((MojoDescriptor) null));
  }

  private PluginSettings(Xpp3Dom configuration, PluginParameterExpressionEvaluator evaluator) {
    this.configuration = configuration;
    this.evaluator = evaluator;
  }

  /** Returns the settings that one execution of an Apache plugin would get. */
  static PluginSettings of(
      MavenSession session, MavenProject project, String artifactId, String executionId) {
    Plugin plugin = project.getPlugin("org.apache.maven.plugins:" + artifactId);
    if (plugin == null) {
      return new PluginSettings(session, project, null);
    }
    // An execution's configuration already has the plugin's merged in.
    PluginExecution execution = plugin.getExecutionsAsMap().get(executionId);
    boolean hasOwn = execution != null && execution.getConfiguration() != null;
    return new PluginSettings(
        session, project, (Xpp3Dom) (hasOwn ? execution : plugin).getConfiguration());
  }

  /**
   * Returns the element's text, or the value of the property that stands in for it if nothing is
   * written there. An expression that has no value still hides the property.
   */
  Optional<String> text(String element, String property) {
    Xpp3Dom node = configuration.getChild(element);
    boolean isWritten = node != null && node.getValue() != null && !node.getValue().isBlank();
    return isWritten ? text(element) : property(property);
  }

  Optional<String> text(String element) {
    return Optional.ofNullable(configuration.getChild(element))
        .map(this::value)
        .filter(text -> !text.isEmpty());
  }

  boolean isOn(String element, String property) {
    return text(element, property).map(Boolean::parseBoolean).orElse(false);
  }

  /** Whether a switch that is on by default has been turned off. */
  boolean isOff(String element, String property) {
    return text(element, property).isPresent() && !isOn(element, property);
  }

  Optional<String> property(String name) {
    return Optional.ofNullable(evaluate("${" + name + "}")).filter(text -> !text.isBlank());
  }

  /** Returns the texts of the element's children, or its own text. */
  List<String> list(String element) {
    List<String> values = new ArrayList<>();
    Xpp3Dom node = configuration.getChild(element);
    Object own = node == null || node.getValue() == null ? null : object(node.getValue());
    if (own instanceof Collection) {
      ((Collection<?>) own).forEach(each -> values.add(String.valueOf(each)));
    } else {
      text(element).ifPresent(values::add);
    }
    children(element).forEach(child -> values.add(value(child)));
    values.removeIf(String::isEmpty);
    return values;
  }

  /**
   * Reads a list that a property stands in for. Maven takes the element's own text first, then the
   * property, and the children only if there is neither.
   */
  List<String> list(String element, String property) {
    return text(element, property).map(PluginSettings::split).orElseGet(() -> list(element));
  }

  /** Returns the texts between commas. */
  static List<String> split(String list) {
    return Stream.of(list.split(","))
        .map(String::trim)
        .filter(text -> !text.isEmpty())
        .collect(Collectors.toList());
  }

  /**
   * Reads children of either form: {@code <key>value</key>}, or a property with a name and a value.
   */
  Map<String, String> map(String element) {
    Map<String, String> values = new LinkedHashMap<>();
    for (Xpp3Dom child : children(element)) {
      if (child.getChild("name") == null) {
        values.put(child.getName(), value(child));
      } else {
        values.put(value(child.getChild("name")), value(child.getChild("value")));
      }
    }
    return values;
  }

  /** Returns the settings inside each child of an element. */
  List<PluginSettings> each(String element) {
    return children(element).stream()
        .map(child -> new PluginSettings(child, evaluator))
        .collect(Collectors.toList());
  }

  private List<Xpp3Dom> children(String element) {
    Xpp3Dom parent = configuration.getChild(element);
    return parent == null ? List.of() : List.of(parent.getChildren());
  }

  private String value(Xpp3Dom node) {
    String text = node == null || node.getValue() == null ? null : evaluate(node.getValue());
    return text == null ? "" : text.trim();
  }

  private String evaluate(String expression) {
    return Objects.toString(object(expression), null);
  }

  private Object object(String expression) {
    try {
      return evaluator.evaluate(expression);
    } catch (ExpressionEvaluationException e) {
      throw new WitnessException(
          "The POM's " + expression + " cannot be evaluated. Correct it and run again.", e);
    }
  }
}

package dev.witness;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * Turns TestNG's suite files into a {@link Project}'s settings, since the Platform's engine for
 * TestNG does not read them. Parameters become system properties, where TestNG also looks.
 */
public final class TestNgSuites {
  private final Set<Path> files = new HashSet<>();
  private final Set<String> classes = new LinkedHashSet<>();
  private final Set<String> names = new LinkedHashSet<>();
  private final Set<String> listeners = new LinkedHashSet<>();
  private final Map<String, String> parameters = new TreeMap<>();
  private final Set<String> ambiguous = new TreeSet<>();

  /** The different sets of groups that the {@code <test>} elements include. */
  private final Set<Set<String>> includedGroups = new LinkedHashSet<>();

  private final Set<Set<String>> excludedGroups = new LinkedHashSet<>();
  private boolean allowsReturnValues;

  private TestNgSuites() {}

  /**
   * Narrows the project to the suites' tests, if there are any suites, and adds their listeners to
   * the build's. Call this method once the project's tests are otherwise described.
   */
  public static void apply(
      Project project, Collection<Path> suiteFiles, Collection<String> listeners, BuildLog log) {
    TestNgSuites suites = new TestNgSuites();
    suites.listeners.addAll(listeners);
    suiteFiles.forEach(file -> suites.read(file, Map.of()));
    if (!suiteFiles.isEmpty()) {
      // One pattern holds all the classes, because an empty list would choose every class.
      project
          .testIncludes(List.of("%regex[(?:" + String.join("|", suites.classes) + ")\\.class]"))
          .testExcludes(List.of())
          .narrowTestNames(String.join("|", suites.names));
    }
    project.addSettings(suites.parameters, suites.engineSettings());
    suites.warn(log);
  }

  private void read(Path file, Map<String, String> inherited) {
    if (!files.add(file.toAbsolutePath().normalize())) {
      return;
    }
    Element suite = parse(file);
    Map<String, String> values = parameters(suite, inherited);
    listeners.addAll(attributes(suite, "class-name", "listeners", "listener"));
    for (Element test : find(suite, "test")) {
      readTest(suite, test, parameters(test, values));
    }
    for (String child : attributes(suite, "path", "suite-files", "suite-file")) {
      Path sibling = file.resolveSibling(child);
      read(sibling.toFile().exists() ? sibling : Path.of(child), values);
    }
  }

  private void readTest(Element suite, Element test, Map<String, String> values) {
    if (test.getAttribute("enabled").equals("false")) {
      return;
    }
    includedGroups.add(groups(suite, test, "include"));
    excludedGroups.add(groups(suite, test, "exclude"));
    for (Element scope : List.of(suite, test)) {
      allowsReturnValues |= scope.getAttribute("allow-return-values").equals("true");
      for (Element folder : find(scope, "packages", "package")) {
        readPackage(folder);
        keep(values);
      }
    }
    for (Element type : find(test, "classes", "class")) {
      String name = type.getAttribute("name").trim();
      classes.add(path(name) + "(?:\\$[^/]*)?");
      names.add(Pattern.quote(name) + "(?:\\$[^#]*)?#" + filter(type, "$", "methods") + ".*");
      Map<String, String> ofClass = parameters(type, values);
      for (Element methods : find(type, "methods")) {
        ofClass.putAll(parameters(methods, Map.of()));
      }
      List<Element> methods = find(type, "methods", "include");
      methods.forEach(method -> keep(parameters(method, ofClass)));
      if (methods.isEmpty()) {
        keep(ofClass);
      }
    }
  }

  private void readPackage(Element folder) {
    String name = folder.getAttribute("name").trim();
    boolean isDeep = name.endsWith("*");
    String stem = name.replaceFirst("\\.?\\*$", "");
    String prefix = stem.isEmpty() ? "" : stem + ".";
    classes.add(path(prefix) + (isDeep ? ".+" : "[^/]+"));
    names.add(filter(folder, "\\.[^.#]+#") + Pattern.quote(prefix) + (isDeep ? ".+" : "[^.#]+#.*"));
  }

  /**
   * Makes look-aheads for the includes and excludes under an element, each followed by {@code end}.
   */
  private static String filter(Element parent, String end, String... path) {
    StringBuilder regex = new StringBuilder();
    for (String kind : List.of("include", "exclude")) {
      List<String> patterns = new ArrayList<>();
      find(parent, path).forEach(each -> patterns.addAll(attributes(each, "name", kind)));
      if (!patterns.isEmpty()) {
        regex.append(kind.equals("include") ? "(?=(?:" : "(?!(?:");
        regex.append(String.join("|", patterns)).append(')').append(end).append(')');
      }
    }
    return regex.toString();
  }

  private static Set<String> groups(Element suite, Element test, String kind) {
    Map<String, List<String>> defined = new HashMap<>();
    List<String> pending = new ArrayList<>();
    for (Element scope : List.of(suite, test)) {
      for (Element group : find(scope, "groups", "define")) {
        defined.put(group.getAttribute("name"), attributes(group, "name", "include"));
      }
      pending.addAll(attributes(scope, "name", "groups", "run", kind));
    }
    Set<String> groups = new TreeSet<>();
    while (!pending.isEmpty()) {
      String group = pending.remove(0);
      if (groups.add(group)) {
        pending.addAll(defined.getOrDefault(group, List.of()));
      }
    }
    return groups;
  }

  private void keep(Map<String, String> values) {
    values.forEach(
        (name, value) -> {
          if (!parameters.computeIfAbsent(name, unused -> value).equals(value)) {
            ambiguous.add(name);
          }
        });
  }

  /** The engine takes one choice of groups, so it gets the narrowest that covers them all. */
  private Map<String, String> engineSettings() {
    Set<String> included = new TreeSet<>();
    if (!includedGroups.contains(Set.of())) {
      includedGroups.forEach(included::addAll);
    }
    Set<String> excluded = new TreeSet<>();
    excludedGroups.forEach(excluded::addAll);
    excludedGroups.forEach(excluded::retainAll);
    Map<String, String> settings = new TreeMap<>();
    settings.put("testng.groups", String.join(",", included));
    settings.put("testng.excludedGroups", String.join(",", excluded));
    settings.put("testng.listeners", String.join(",", listeners));
    settings.put("testng.allowReturnValues", allowsReturnValues ? "true" : "");
    settings.values().removeIf(String::isEmpty);
    return settings;
  }

  private void warn(BuildLog log) {
    if (!ambiguous.isEmpty()) {
      log.log(
          BuildLog.Level.WARN,
          "The TestNG suites give several values to "
              + String.join(", ", ambiguous)
              + ", and every test gets the first. If some then fail, set skipFailingTests.");
    }
    if (includedGroups.size() > 1 || excludedGroups.size() > 1) {
      log.log(
          BuildLog.Level.WARN,
          "The TestNG suites choose different groups for their tests, and a group that one of them"
              + " runs is run in all their classes. Leave tests out with excludedTestClasses.");
    }
  }

  private static Map<String, String> parameters(Element scope, Map<String, String> inherited) {
    Map<String, String> values = new TreeMap<>(inherited);
    for (Element parameter : find(scope, "parameter")) {
      values.put(parameter.getAttribute("name"), parameter.getAttribute("value"));
    }
    return values;
  }

  private static String path(String name) {
    return name.replace('.', '/').replaceAll("[\\p{Punct}&&[^/_<>]]", "\\\\$0");
  }

  private static List<String> attributes(Element parent, String attribute, String... path) {
    return find(parent, path).stream()
        .map(element -> element.getAttribute(attribute).trim())
        .collect(Collectors.toList());
  }

  /** Finds the elements that a path of tag names leads to. */
  private static List<Element> find(Element parent, String... path) {
    List<Element> found = List.of(parent);
    for (String tag : path) {
      List<Element> children = new ArrayList<>();
      for (Element element : found) {
        for (Node child = element.getFirstChild(); child != null; child = child.getNextSibling()) {
          if (child instanceof Element && child.getNodeName().equals(tag)) {
            children.add((Element) child);
          }
        }
      }
      found = children;
    }
    return found;
  }

  private static Element parse(Path file) {
    try {
      DocumentBuilder parser = DocumentBuilderFactory.newDefaultInstance().newDocumentBuilder();
      // Neither the DTD nor any other entity is fetched.
      parser.setEntityResolver((publicId, systemId) -> new InputSource(new StringReader("")));
      parser.setErrorHandler(new DefaultHandler());
      return parser.parse(file.toFile()).getDocumentElement();
    } catch (IOException | SAXException | ParserConfigurationException e) {
      throw new WitnessException(
          WitnessException.Kind.FILE,
          "The TestNG suite "
              + file
              + " cannot be read as XML ("
              + e.getMessage()
              + "). Correct the file, or the build's setting that names it.",
          e);
    }
  }
}

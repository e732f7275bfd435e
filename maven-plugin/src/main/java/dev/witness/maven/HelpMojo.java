package dev.witness.maven;

import dev.witness.Goal;
import dev.witness.Option;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugins.annotations.Mojo;

/** Describes every goal and option. */
@Mojo(name = "help", requiresProject = false, aggregator = true, threadSafe = true)
public final class HelpMojo extends AbstractMojo {
  @Override
  public void execute() {
    getLog().info("Goals");
    for (Goal goal : Goal.values()) {
      describe("witness:" + goal.key(), goal.help());
    }
    getLog().info("");
    getLog().info("Set an option as -Dwitness.NAME=VALUE, or as <NAME> in the plugin's");
    getLog().info("<configuration>. On the command line, commas separate the items of a list.");
    Option.Group group = null;
    for (Option option : Option.values()) {
      if (option.group() != group) {
        group = option.group();
        getLog().info("");
        getLog().info(group.title());
      }
      describe("witness." + option.key(), option.help());
    }
  }

  private void describe(String name, String text) {
    getLog().info("  " + name);
    text.replaceAll("(.{1,80})( |$)", "      $1\n").lines().forEach(getLog()::info);
  }
}

<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.witness</groupId>
    <artifactId>witness-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>dev.witness.gradle.plugin</artifactId>
  <packaging>pom</packaging>
  <name>WITNESS Gradle plugin marker</name>
  <description>Lets a plugins block find the plugin by its id</description>

  <dependencies>
    <dependency>
      <groupId>dev.witness</groupId>
      <artifactId>witness-gradle-plugin</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>

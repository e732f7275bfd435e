<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.witness</groupId>
    <artifactId>witness-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>witness-gradle-plugin</artifactId>
  <name>WITNESS Gradle plugin</name>
  <description>Predictive mutation testing for Gradle projects</description>

  <properties>
    <options.form>gradle</options.form>
    <options.phase>generate-sources</options.phase>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.witness</groupId>
      <artifactId>witness-bindings</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.gradleplugins</groupId>
      <artifactId>gradle-api</artifactId>
      <version>8.11.1</version>
      <scope>provided</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>org.codehaus.groovy</groupId>
      <artifactId>groovy</artifactId>
      <version>3.0.22</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>
</project>

<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.witness</groupId>
    <artifactId>witness-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>witness-java</artifactId>
  <packaging>pom</packaging>
  <name>WITNESS Java side</name>
  <description>The parent of the Java API, the command line and the jars that they carry</description>

  <modules>
    <module>runtime</module>
    <module>order-agent</module>
    <module>compiler</module>
    <module>api</module>
    <module>cli</module>
  </modules>
</project>

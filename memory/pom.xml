<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.shoal</groupId>
    <artifactId>shoal-parent</artifactId>
    <version>${revision}</version>
  </parent>

  <artifactId>shoal-memory</artifactId>
  <description>The layout of a node's cache memory, and the way to read it without a lock.</description>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
  </properties>
</project>

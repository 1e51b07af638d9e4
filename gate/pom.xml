<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.shoal</groupId>
    <artifactId>shoal-parent</artifactId>
    <version>${revision}</version>
  </parent>

  <artifactId>shoal-gate</artifactId>
  <description>The rules by which a database keeps the cache from falling behind it, as state machines.</description>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
  </properties>
</project>

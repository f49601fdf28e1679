<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.landfall</groupId>
    <artifactId>landfall-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>landfall-lift</artifactId>
  <name>Landfall lifter</name>

  <dependencies>
    <dependency>
      <groupId>org.landfall</groupId>
      <artifactId>landfall-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.landfall</groupId>
      <artifactId>landfall-core</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>

<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.landfall</groupId>
    <artifactId>landfall-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <!-- Users give Ghidra the folder of sources. This module only checks and tests them, in the profile "ghidra". -->
  <artifactId>landfall-ghidra</artifactId>
  <name>Landfall script for Ghidra</name>

  <dependencies>
    <dependency>
      <groupId>org.landfall</groupId>
      <artifactId>landfall-cli</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.landfall</groupId>
      <artifactId>landfall-core</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.joern</groupId>
      <artifactId>ghidra</artifactId>
      <version>10.3_PUBLIC_20230510</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <sourceDirectory>scripts</sourceDirectory>
    <testSourceDirectory>test</testSourceDirectory>
    <testResources>
      <testResource>
        <directory>test/fixtures</directory>
        <targetPath>fixtures</targetPath>
      </testResource>
    </testResources>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- Ghidra looks for its extension points on the class path. -->
          <useManifestOnlyJar>false</useManifestOnlyJar>
        </configuration>
      </plugin>
      <plugin>
        <groupId>com.diffplug.spotless</groupId>
        <artifactId>spotless-maven-plugin</artifactId>
        <configuration>
          <java>
            <includes>
              <include>scripts/**/*.java</include>
              <include>test/**/*.java</include>
            </includes>
          </java>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>

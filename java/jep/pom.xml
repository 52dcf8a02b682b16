<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.causalband</groupId>
    <artifactId>causalband-parent</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>causalband-jep</artifactId>
  <description>scikit-learn estimators as learners, through the Jep that a Python has installed.</description>

  <dependencies>
    <dependency>
      <groupId>org.causalband</groupId>
      <artifactId>causalband-core</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>

  <build>
    <finalName>causalband-jep</finalName>
    <resources>
      <resource>
        <directory>src/main/python</directory>
        <targetPath>org/causalband/jep</targetPath>
        <includes><include>*.py</include></includes>
      </resource>
      <!-- The Python package's own adapter, so that an estimator behaves the same from every host. -->
      <resource>
        <directory>../../pypkg/src/causalband</directory>
        <targetPath>org/causalband/jep</targetPath>
        <includes><include>_estimators.py</include></includes>
      </resource>
    </resources>
  </build>
</project>

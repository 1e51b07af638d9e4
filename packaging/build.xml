<?xml version="1.0" encoding="UTF-8"?>
<!-- Run by pom.xml. Ant's sync copies only what changed, and removes what is no longer wanted. -->
<project name="packaging">
  <property name="root" location=".."/>
  <property name="home" location="target/shoal"/>

  <target name="layout" description="The installed layout, which is /opt/shoal in the image">
    <sync todir="${home}/lib" granularity="0">
      <mappedresources>
        <restrict>
          <path refid="maven.runtime.classpath"/>
          <name name="*.jar"/>
        </restrict>
        <flattenmapper/>
      </mappedresources>
      <mappedresources>
        <filelist dir="${root}">
          <file name="cli/target/shoal-cli-${project.version}.jar"/>
          <file name="cache-node/target/shoal-cache-node-${project.version}.jar"/>
          <file name="lb-sidecar/target/shoal-lb-sidecar-${project.version}.jar"/>
          <file name="attached-node/target/shoal-attached-node-${project.version}.jar"/>
          <file name="examples/auction/target/shoal-auction-${project.version}.jar"/>
        </filelist>
        <chainedmapper>
          <flattenmapper/>
          <globmapper from="*-${project.version}.jar" to="*.jar"/>
        </chainedmapper>
      </mappedresources>
      <mappedresources>
        <fileset dir="${root}/operator/kubernetes/target/quarkus-app"/>
        <globmapper from="*" to="operator/*"/>
      </mappedresources>
      <mappedresources>
        <fileset dir="${root}/analyzer/service/target/quarkus-app"/>
        <globmapper from="*" to="analyzer/*"/>
      </mappedresources>
    </sync>
    <!-- Tells the Makefile that this is up to date. -->
    <touch file="target/built"/>
  </target>

  <target name="dist" depends="layout" description="The shoal command, with all that it runs">
    <property name="release" value="shoal-${project.version}"/>
    <tar destfile="target/${release}.tar.gz" compression="gzip" longfile="posix">
      <tarfileset dir="${home}" prefix="${release}" excludes="lib/operator/**"/>
      <tarfileset dir="${root}" prefix="${release}" includes="bin/shoal scripts/java-home" filemode="755"/>
      <tarfileset dir="${root}" prefix="${release}" includes="LICENSE README.md SECURITY.md docs/** examples/*.yaml"/>
    </tar>
  </target>
</project>

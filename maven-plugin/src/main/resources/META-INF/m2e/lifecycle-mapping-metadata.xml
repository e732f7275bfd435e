<?xml version="1.0" encoding="UTF-8"?>
<!-- Keeps the goals out of Eclipse's workspace builds, which would run the tests on every save. -->
<lifecycleMappingMetadata>
  <pluginExecutions>
    <pluginExecution>
      <pluginExecutionFilter>
        <goals>
          <goal>help</goal>
          <goal>predict</goal>
          <goal>prioritize</goal>
          <goal>report</goal>
          <goal>train</goal>
          <goal>verify</goal>
        </goals>
      </pluginExecutionFilter>
      <action>
        <ignore/>
      </action>
    </pluginExecution>
  </pluginExecutions>
</lifecycleMappingMetadata>

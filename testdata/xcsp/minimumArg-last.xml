<instance format="XCSP3" type="CSP">
  <!-- solutions: 64 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
    <var id="i"> 0..3 </var>
  </variables>
  <constraints>
    <minimumArg rank="last">
      <list> x[] </list>
      <condition> (eq,i) </condition>
    </minimumArg>
  </constraints>
</instance>

<instance format="XCSP3" type="CSP">
  <!-- solutions: 80 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
    <var id="i"> 0..3 </var>
  </variables>
  <constraints>
    <minimumArg>
      <list> x[] </list>
      <condition> (gt,i) </condition>
    </minimumArg>
  </constraints>
</instance>

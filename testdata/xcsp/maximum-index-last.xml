<instance format="XCSP3" type="CSP">
  <!-- solutions: 63 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
    <var id="i"> 1..4 </var>
  </variables>
  <constraints>
    <maximum>
      <list startIndex="2"> x[] </list>
      <index rank="last"> i </index>
      <condition> (ge,1) </condition>
    </maximum>
  </constraints>
</instance>

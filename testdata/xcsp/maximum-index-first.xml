<instance format="XCSP3" type="CSP">
  <!-- solutions: 27 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
    <var id="i"> 0..2 </var>
  </variables>
  <constraints>
    <maximum>
      <list> x[] </list>
      <index rank="first"> i </index>
      <condition> (ne,3) </condition>
    </maximum>
  </constraints>
</instance>
